// Generates the JavaScript that carries out the steps of steps.ts. In the generated code `r` is the Reader and `w` the
// Writer; see ../../shared/wire/program.ts.
import { getOrCompute } from "../../../text/collections.js";
import { writeString } from "../../shared/wire/json-strings.js";
import { type Code, js, Program, type Routine } from "../../shared/wire/program.js";
import { CLOSE_BRACE, CLOSE_BRACKET } from "../../shared/wire/writer.js";
import type { AvroType, Field } from "../schema/model.js";
import { compileScalar } from "./compile-scalars.js";
import { readLength, unresolved } from "./runtime.js";
import { Skipper } from "./skip.js";
import type { RecordStep, Step, Steps } from "./steps.js";

/** A `traced` routine also records where it is, for explaining a message or a failure. */
export function compile(steps: Steps, traced = false): Routine {
  const program = new Program(traced);
  return program.link(() => new Compiler(program).steps(steps));
}

export function compileSkip(type: AvroType): Routine {
  const program = new Program(false);
  return program.link(() => new Skipper(program).skip(type));
}

class Compiler {
  private readonly calls = new Map<RecordStep, Code>();
  private readonly offsets = new Map<Field, Code>();
  private readonly skipper: Skipper;

  constructor(private readonly program: Program) {
    this.skipper = new Skipper(program);
  }

  steps(steps: Steps): Code {
    return js`${steps.map((step) => this.step(step))}`;
  }

  private step(step: Step): Code {
    const { program, skipper } = this;
    switch (step.kind) {
      case "text":
        return program.text(step.text);
      case "fail":
        return js`${program.constant(unresolved)}(${program.constant(step.reason)});`;
      case "scalar":
        return program.value(compileScalar(program, step.scalar));
      case "union":
        return skipper.branches(step.branches.map((branch) => this.steps(branch)));
      case "array": {
        const items = skipper.blocks(step.mayBeEmpty, js`${this.steps(step.item)} ${program.text(",")}`);
        return js`${program.text("[")} ${items} w.close(${CLOSE_BRACKET});`;
      }
      case "map": {
        const key = js`${program.constant(writeString)}(r, w, ${program.constant(readLength)}(r));`;
        const value = js`${program.text(":")} ${this.steps(step.item)} ${program.text(",")}`;
        const entries = skipper.blocks(false, js`${program.traced ? js`t.open(); ${key} t.key();` : key} ${value}`);
        return js`${program.text("{")} ${entries} w.close(${CLOSE_BRACE});`;
      }
      case "record":
        return js`${getOrCompute(this.calls, step, () => program.routine(() => this.steps(step.steps())))};`;
      case "field":
        return program.step(step.name, this.steps(step.steps));
      case "skip":
        return skipper.skip(step.type);
      case "save":
        return js`const ${this.offset(step.field)} = r.at;`;
      case "revisit":
        return js`{ const here = r.at; r.at = ${this.offset(step.field)}; ${this.steps(step.steps)} r.at = here; }`;
    }
  }

  private offset(field: Field): Code {
    return getOrCompute(this.offsets, field, () => this.program.variable());
  }
}
