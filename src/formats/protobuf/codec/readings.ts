import { Buffer } from "node:buffer";
import { remember } from "../../../text/collections.js";
import { shortestFloat, writeDouble, writeInt64, writeUint64 } from "../../wire/json-numbers.js";
import { writeBase64, writeString } from "../../wire/json-strings.js";
import { type Code, js, Program, READ_UNSIGNED, type Routine } from "../../wire/program.js";
import type { EnumType } from "./descriptors.js";
import type { ScalarType } from "./scalars.js";
import { NULL_VALUE } from "./well-known.js";

/**
 * The code that reads a scalar or an enum and writes its JSON after `before`.
 * With `omitsDefault`, it writes neither for the type's default value.
 */
export function readValue(program: Program, type: ScalarType | EnumType, before = "", omitsDefault = false): Code {
  const {
    read,
    isSet,
    write,
    quote = "",
  } = type.kind === "enum" ? enumReading(program, type) : readingOf(program, type.name);
  const written = js`${program.text(before + quote)} ${write} ${program.text(quote)}`;
  return js`${read} ${omitsDefault ? js`if (${isSet}) { ${written} }` : written}`;
}

const printers = new Map<ScalarType, Routine>();

/** The same as a function, for the few values that are read outside generated code. */
export function printerOf(type: ScalarType): Routine {
  return remember(printers, type, () => {
    const program = new Program(false);
    return program.link(() => readValue(program, type));
  });
}

/** `read` leaves the value in `n`, or in the reader's `low` and `high`. */
interface Reading {
  readonly read: Code;
  readonly isSet: Code;
  readonly write: Code;
  readonly quote?: string;
}

const VARINT32 = js`(r.at < r.end && (n = r.bytes[r.at]) < 128 ? (r.at++, n) : (r.varint(), r.low))`;
const FIXED32 = js`r.view.getInt32(r.take(4), true)`;

function readingOf(program: Program, name: string): Reading {
  const use = (value: unknown): Code => program.constant(value);
  const inN = (value: Code, write: Code, isSet = js`n !== 0`): Reading => ({ read: js`n = ${value};`, isSet, write });
  const isUnsigned = /^[uf]/.test(name);
  switch (name) {
    case "bool":
      return inN(READ_UNSIGNED, js`if (n !== 0) { ${program.text("true")} } else { ${program.text("false")} }`);
    case "string":
    case "bytes":
      return inN(READ_UNSIGNED, js`${use(name === "string" ? writeString : writeBase64)}(r, w, n);`);
    case "float":
      return inN(
        js`r.view.getFloat32(r.take(4), true)`,
        js`${use(writeDouble)}(w, ${use(shortestFloat)}(n));`,
        js`!Object.is(n, 0)`,
      );
    case "double":
      return inN(js`r.view.getFloat64(r.take(8), true)`, js`${use(writeDouble)}(w, n);`, js`!Object.is(n, 0)`);
  }
  if (name.endsWith("32")) {
    const value =
      name === "sint32" ? js`((n = ${VARINT32}) >>> 1) ^ -(n & 1)` : name.includes("fixed") ? FIXED32 : VARINT32;
    return inN(value, js`${use(writeInt64)}(w, n, ${isUnsigned ? 0 : js`n >> 31`});`);
  }
  return {
    read:
      name === "sint64"
        ? js`r.zigzag();`
        : name.includes("fixed")
          ? js`r.low = ${FIXED32}; r.high = ${FIXED32};`
          : js`r.varint();`,
    isSet: js`(r.low | r.high) !== 0`,
    write: js`${use(isUnsigned ? writeUint64 : writeInt64)}(w, r.low, r.high);`,
    quote: '"',
  };
}

/** A number that has no name stays a number. Of two names for one number, the first is printed. */
function enumReading(program: Program, { fullName, constants }: EnumType): Reading {
  const spell = (name: string): Uint8Array => Buffer.from(fullName === NULL_VALUE ? "null" : JSON.stringify(name));
  const names = new Map(constants.toReversed().map(({ number, name }) => [number, spell(name)]));
  const write = js`{
    const name = ${program.constant(names)}.get(n);
    if (name) w.short(name); else ${program.constant(writeInt64)}(w, n, n >> 31);
  }`;
  return { read: js`n = ${VARINT32};`, isSet: js`n !== 0`, write };
}
