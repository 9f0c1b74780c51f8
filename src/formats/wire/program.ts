import { Buffer } from "node:buffer";
import { remember } from "../../text/collections.js";
import { MAX_DEPTH, tooDeep } from "./faults.js";
import type { Reader } from "./reader.js";
import type { Trace } from "./trace.js";
import type { Writer } from "./writer.js";

/** Generated source. Only `js` makes it, from its own template and numbers, so no text of a schema can get in. */
class Code {
  constructor(readonly source: string) {}
}

export type { Code };

type Part = Code | number | false | undefined | readonly Part[];

export function js(template: TemplateStringsArray, ...parts: readonly Part[]): Code {
  return new Code(template.reduce((source, text, index) => source + sourceOf(parts[index - 1]) + text));
}

function sourceOf(part: Part): string {
  if (part instanceof Code) return part.source;
  if (typeof part === "number") return String(part);
  return part ? part.map(sourceOf).join("\n") : "";
}

/** A generated function. Its source knows the parameters as `r`, `w`, `d` and `t`, and has `p`, `n` and `v` to spare. */
export type Routine<Result = void> = (from: Reader, out: Writer, depth: number, trace?: Trace) => Result;

/*
 * The optimiser inlines only so many calls into one function, and the rest cost a quarter of the time. So the commonest
 * case of the commonest calls, a number of one byte, is spelt out.
 */
const ONE_BYTE = js`(p = r.at) < r.end && (n = r.bytes[p]) < 128`;
export const READ_UNSIGNED = js`(${ONE_BYTE} ? (r.at = p + 1, n) : r.unsigned())`;

/** A zigzag number, where `otherwise` reads one that is negative or large. */
export function readSigned(otherwise: Code = js`r.signed()`): Code {
  return js`(${ONE_BYTE} && (n & 1) === 0 ? (r.at = p + 1, n >> 1) : ${otherwise})`;
}

/** Longer text is copied from a constant, to keep functions small enough for the optimiser. */
const LONGEST_INLINE_TEXT = 64;

/** The functions that one schema compiles to, and the values that they refer to. */
export class Program {
  private readonly constants = new Map<unknown, number>();
  private readonly pending: (() => Code)[] = [];
  private names = 0;

  /** A traced program also tells a `Trace` what each byte means. */
  constructor(readonly traced: boolean) {}

  /** Any value, such as a table, a name or a function, by reference. */
  constant(value: unknown): Code {
    return js`c${remember(this.constants, value, () => this.constants.size)}`;
  }

  variable(): Code {
    return js`x${this.names++}`;
  }

  /** Declares a function and gives a call of it. The body is made later, so types may refer to each other. */
  routine(body: () => Code): Code {
    const name = js`f${this.names++}`;
    this.pending.push(
      () => js`const ${name} = (r, w, d, t) => {
        if (d > ${MAX_DEPTH}) ${this.constant(tooDeep)}();
        let p = 0, n = 0, v = w.view;
        ${body()}
      };`,
    );
    return js`${name}(r, w, d + 1, t)`;
  }

  /** Writes a text that is known now, eight bytes at a time. */
  text(text: string): Code {
    const { length } = Buffer.from(text);
    if (length === 0) return js``;
    if (length > LONGEST_INLINE_TEXT) return js`w.append(${this.constant(Buffer.from(text))});`;
    // No eight bytes of UTF-8 spell a NaN, so each word survives being written as a double.
    const padded = Buffer.from(text + " ".repeat(7));
    const stores = Array.from({ length: Math.ceil(length / 8) }, (_, word) => 8 * word).map(
      (at) => js`v.setFloat64(p + ${at}, ${padded.readDoubleLE(at)}, true);`,
    );
    return js`if ((p = w.at) + ${length} > w.limit) w.reserve(${length}); v = w.view; ${stores} w.at = p + ${length};`;
  }

  /** Code that only a traced program has. */
  trace(code: () => Code): Code | false {
    return this.traced && code();
  }

  /** Tells a trace of the bytes that were just read, which are no value. */
  mark(meaning: string, number?: Code): Code | false {
    return this.trace(() => js`t.mark(${this.constant(meaning)}, ${number});`);
  }

  /** Tells a trace that `code` reads one value. */
  value(code: Code): Code {
    return this.traced ? js`t.open(); ${code} t.value();` : code;
  }

  /** Tells a trace that `code` reads a field, or the item with an index. */
  step(step: string | Code, code: Code): Code {
    if (!this.traced) return code;
    return js`t.enter(${typeof step === "string" ? this.constant(step) : step}); ${code} t.leave();`;
  }

  link<Result>(main: () => Code): Routine<Result> {
    const entry = js`f${this.names}`;
    this.routine(main);
    const functions: Code[] = [];
    for (const make of this.pending) functions.push(make());
    const constants = [...this.constants.values()].map((index) => js`const c${index} = c[${index}];`);
    const { source } = js`"use strict"; ${constants} ${functions} return ${entry};`;
    return new Function("c", source)([...this.constants.keys()]);
  }
}
