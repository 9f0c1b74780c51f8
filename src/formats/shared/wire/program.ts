// The code generator on which the Avro and Protobuf decoders are built. A format describes its routines with the `js`
// tag, and `Program.link` compiles them all with one `new Function`.
import { Buffer } from "node:buffer";
import { getOrCompute } from "../../../text/collections.js";
import { MAX_DEPTH, tooDeep } from "./errors.js";
import type { Reader } from "./reader.js";
import type { Trace } from "./trace.js";
import type { Writer } from "./writer.js";

/** Generated source. Only `js` creates it, from literal templates and numbers, so a schema cannot inject code. */
class Code {
  constructor(readonly source: string) {}
}

export type { Code };

type Part = Code | number | false | undefined | readonly Part[];

export function js(template: TemplateStringsArray, ...parts: readonly Part[]): Code {
  return new Code(template.reduce((source, text, index) => source + toSource(parts[index - 1]) + text));
}

function toSource(part: Part): string {
  if (part instanceof Code) return part.source;
  if (typeof part === "number") return String(part);
  return part ? part.map(toSource).join("\n") : "";
}

/**
 * A generated function. In its source the parameters are named `r`, `w`, `d` and `t`. It also has the scratch variables
 * `p` (a position), `n` (a number) and `v` (the writer's view).
 */
export type Routine<Result = void> = (from: Reader, out: Writer, depth: number, trace?: Trace) => Result;

/** Longer text is copied from a constant, to keep functions small enough for V8 to optimise. */
const MAX_INLINE_TEXT_BYTES = 64;

/** The functions that one schema compiles to, and the values that they refer to. */
export class Program {
  private readonly constants = new Map<unknown, number>();
  private readonly pending: (() => Code)[] = [];
  private nameCount = 0;

  /** A traced program also reports to a `Trace` what each byte means. */
  constructor(readonly traced: boolean) {}

  /** Makes any value, such as a table, a name or a function, available to the code. It is passed by reference. */
  constant(value: unknown): Code {
    return js`c${getOrCompute(this.constants, value, () => this.constants.size)}`;
  }

  /** A variable name that is unique in the program. */
  variable(): Code {
    return js`x${this.nameCount++}`;
  }

  /** Declares a function and returns a call of it. `body` runs later, in `link`, so types may refer to each other. */
  routine(body: () => Code): Code {
    const name = js`f${this.nameCount++}`;
    this.pending.push(
      () => js`const ${name} = (r, w, d, t) => {
        if (d > ${MAX_DEPTH}) ${this.constant(tooDeep)}();
        let p = 0, n = 0, v = w.view;
        ${body()}
      };`,
    );
    return js`${name}(r, w, d + 1, t)`;
  }

  /** Code that writes a fixed text, eight bytes at a time. */
  text(text: string): Code {
    const { length } = Buffer.from(text);
    if (length === 0) return js``;
    if (length > MAX_INLINE_TEXT_BYTES) return js`w.append(${this.constant(Buffer.from(text))});`;
    // Eight bytes of UTF-8 never form a NaN, so each word is unchanged by being stored as a double.
    const padded = Buffer.from(text + " ".repeat(7));
    const stores = Array.from({ length: Math.ceil(length / 8) }, (_, word) => 8 * word).map(
      (at) => js`v.setFloat64(p + ${at}, ${padded.readDoubleLE(at)}, true);`,
    );
    return js`if ((p = w.at) + ${length} > w.limit) w.reserve(${length}); v = w.view; ${stores} w.at = p + ${length};`;
  }

  /** Includes the code only in a traced program. */
  trace(code: () => Code): Code | false {
    return this.traced && code();
  }

  /** Labels the bytes just read as structure, such as a tag or a length, rather than a value. */
  mark(meaning: string, number?: Code): Code | false {
    return this.trace(() => js`t.mark(${this.constant(meaning)}, ${number});`);
  }

  /** Labels the bytes that `code` reads as one value. */
  value(code: Code): Code {
    return this.traced ? js`t.open(); ${code} t.value();` : code;
  }

  /** Extends the trace's path by a field name or an item index while `code` runs. */
  step(step: string | Code, code: Code): Code {
    if (!this.traced) return code;
    return js`t.enter(${typeof step === "string" ? this.constant(step) : step}); ${code} t.leave();`;
  }

  /** Generates every declared function, compiles them, and returns the one whose body is `main`. */
  link<Result>(main: () => Code): Routine<Result> {
    const entry = js`f${this.nameCount}`;
    this.routine(main);
    const functions: Code[] = [];
    for (const make of this.pending) functions.push(make());
    const constants = [...this.constants.values()].map((index) => js`const c${index} = c[${index}];`);
    const { source } = js`"use strict"; ${constants} ${functions} return ${entry};`;
    return new Function("c", source)([...this.constants.keys()]);
  }
}
