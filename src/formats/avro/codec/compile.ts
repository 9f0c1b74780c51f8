import { PairMap } from "../../../text/collections.js";
import { Misfit } from "../../wire/faults.js";
import { writeString } from "../../wire/json-strings.js";
import { type Code, js, Program, type Routine } from "../../wire/program.js";
import { Reader } from "../../wire/reader.js";
import { CLOSE_BRACE, CLOSE_BRACKET, Writer } from "../../wire/writer.js";
import { describeType } from "../attributes.js";
import type { AvroType, Field, RecordType } from "../model.js";
import { Encoder } from "./encode.js";
import { branchFor, branchName, matches, sourcesOf, takesNoBytes } from "./resolution.js";
import { type JsonStyle, scalar } from "./scalars.js";
import { Skipper } from "./skip.js";
import { readLength, unresolved } from "./values.js";

export interface Reading {
  readonly writer: AvroType;
  readonly reader: AvroType;
  readonly style: JsonStyle;
  /** The writer's type is `bytes`, and its value is the whole body, without a length. */
  readonly unsized?: boolean;
}

/** A mismatch of the two schemas fails only the messages that meet it, as in a consumer. */
export function compile({ writer, reader, style, unsized }: Reading, traced = false): Routine {
  const program = new Program(traced);
  return program.link(() => new Compiler(program, style).value(writer, reader, unsized ? js`r.end - r.at` : undefined));
}

export function compileSkip(type: AvroType): Routine {
  const program = new Program(false);
  return program.link(() => new Skipper(program).skip(type));
}

class Compiler {
  private readonly calls = new PairMap<RecordType, Code>();
  private readonly skipper: Skipper;

  constructor(
    private readonly program: Program,
    private readonly style: JsonStyle,
  ) {
    this.skipper = new Skipper(program);
  }

  value(writer: AvroType, reader: AvroType, length?: Code): Code {
    const { program, skipper } = this;
    if (writer.kind === "union") return skipper.branches(writer, (branch) => this.value(branch, reader));
    if (reader.kind === "union") {
      const branch = branchFor(writer, reader);
      if (!branch) return this.refuse(mismatchOf(writer, reader));
      const value = this.value(writer, branch, length);
      if (this.style === "plain" || branch.kind === "null") return value;
      return js`${program.text(`{${JSON.stringify(branchName(branch))}:`)} ${value} ${program.text("}")}`;
    }
    if (!matches(writer, reader)) return this.refuse(mismatchOf(writer, reader));
    if (writer.kind === "record" && reader.kind === "record") return js`${this.callOf(writer, reader)};`;
    if (!("element" in writer && "element" in reader)) {
      return program.value(scalar(program, writer, reader, this.style, length));
    }

    const item = js`${this.value(writer.element.type, reader.element.type)} ${program.text(",")}`;
    if (writer.kind === "array") {
      const items = skipper.blocks(takesNoBytes(writer.element.type), item);
      return js`${program.text("[")} ${items} w.close(${CLOSE_BRACKET});`;
    }
    const key = js`${program.constant(writeString)}(r, w, ${program.constant(readLength)}(r));`;
    const entry = js`${program.traced ? js`t.open(); ${key} t.key();` : key} ${program.text(":")} ${item}`;
    return js`${program.text("{")} ${skipper.blocks(false, entry)} w.close(${CLOSE_BRACE});`;
  }

  private callOf(writer: RecordType, reader: RecordType): Code {
    const call = this.calls.get(writer, reader) ?? this.program.routine(() => this.record(writer, reader));
    this.calls.set(writer, reader, call);
    return call;
  }

  /**
   * Fields are printed in the reader's order. The writer's fields that come before the one that is wanted are passed
   * over, and their places kept, in case the reader wants them later.
   */
  private record(writer: RecordType, reader: RecordType): Code {
    const { program } = this;
    const places = new Map<Field, Code>();
    const unread = writer.fields.toReversed();
    const advanceTo = (wanted?: Field): Code[] => {
      const steps: Code[] = [];
      for (let field = unread.pop(); field && field !== wanted; field = unread.pop()) {
        const place = program.variable();
        places.set(field, place);
        steps.push(js`const ${place} = r.at; ${program.step(field.name, this.skipper.skip(field.slot.type))}`);
      }
      return steps;
    };

    const sources = sourcesOf(writer, reader);
    const fields = reader.fields.map((field, index) => {
      const key = program.text(`${index === 0 ? "{" : ","}${JSON.stringify(field.name)}:`);
      const source = sources[index];
      const value = program.step(
        field.name,
        source ? this.value(source.slot.type, field.slot.type) : this.absent(field),
      );
      if (!source) return js`${key} ${value}`;
      const place = places.get(source);
      if (place) return js`{ const here = r.at; r.at = ${place}; ${key} ${value} r.at = here; }`;
      const before = advanceTo(source);
      const own = program.variable();
      places.set(source, own);
      return js`${before} ${writer !== reader && js`const ${own} = r.at;`} ${key} ${value}`;
    });
    return js`${fields} ${advanceTo()} ${program.text(fields.length > 0 ? "}" : "{}")}`;
  }

  /** A default is encoded and read back, so that it prints as any other value of its type. */
  private absent(field: Field): Code {
    const [encoded, out] = [encodedDefault(field), new Writer()];
    if (typeof encoded === "string") return this.refuse(encoded);
    const { type } = field.slot;
    compile({ writer: type, reader: type, style: this.style })(new Reader().open(encoded), out, 0);
    return this.program.text(out.cut(0).toString());
  }

  private refuse(reason: string): Code {
    return js`${this.program.constant(unresolved)}(${this.program.constant(reason)});`;
  }
}

/** The bytes of the default of a field that the writer lacks, or why the reader has none to use. */
export function encodedDefault({ name, default: value, slot: { type } }: Field): Uint8Array | string {
  if (!value) return `The message has no field ${name}, and the reader's schema gives it no default.`;
  const out = new Writer();
  try {
    new Encoder("default", out).write(value, type);
    return out.cut(0);
  } catch (error) {
    if (!(error instanceof Misfit)) throw error;
    return `The message has no field ${name}, and the reader's default is not valid. ${error.message}`;
  }
}

export function mismatchOf(writer: AvroType, reader: AvroType): string {
  const [written, read] = [writer, reader].map((type) =>
    type.kind === "fixed" ? `${type.name} (${type.size} bytes)` : describeType(type),
  );
  return `The message holds ${written}, which cannot be read as ${read}.`;
}
