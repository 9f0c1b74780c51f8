import { Buffer } from "node:buffer";
import { getOrCompute } from "../../../text/collections.js";
import { shortestFloat, writeDouble, writeInt64, writeUint64 } from "../../shared/wire/json-numbers.js";
import { writeBase64, writeString } from "../../shared/wire/json-strings.js";
import { type Code, js, Program, type Routine } from "../../shared/wire/program.js";
import { listEnumTexts } from "./json-layout.js";
import type { CodecEnum } from "./model.js";
import { describeClosedEnum } from "./runtime.js";
import type { CodecScalar } from "./scalars.js";

/**
 * Generates the code that reads a scalar or an enum and writes `prefix` and then its JSON. With `omitsDefault`, the
 * code writes nothing at all for the type's zero value.
 */
export function compilePrimitive(
  program: Program,
  type: CodecScalar | CodecEnum,
  prefix = "",
  omitsDefault = false,
): Code {
  const { read, isSet, write, quote = "" } = type.kind === "enum" ? enumCode(program, type) : scalarCode(program, type);
  const written = js`${program.text(prefix + quote)} ${write} ${program.text(quote)}`;
  return js`${read} ${omitsDefault ? js`if (${isSet}) { ${written} }` : written}`;
}

const printers = new Map<CodecScalar, Routine>();

/** The same code as a function, for the few values that are read outside a compiled message. */
export function getScalarPrinter(type: CodecScalar): Routine {
  return getOrCompute(printers, type, () => {
    const program = new Program(false);
    return program.link(() => compilePrimitive(program, type));
  });
}

/** `read` leaves the value in `n`, or in the reader's `low` and `high`. `isSet` tests that it is not zero. */
interface ValueCode {
  readonly read: Code;
  readonly isSet: Code;
  readonly write: Code;
  readonly quote?: string;
}

const VARINT32 = js`(r.varint(), r.low)`;
const FIXED32 = js`r.view.getInt32(r.take(4), true)`;

function scalarCode(program: Program, { name, encoding, integer }: CodecScalar): ValueCode {
  const use = (value: unknown): Code => program.constant(value);
  const viaN = (value: Code, write: Code, isSet = js`n !== 0`): ValueCode => ({
    read: js`n = ${value};`,
    isSet,
    write,
  });
  const isUnsigned = integer?.isSigned === false;
  switch (name) {
    case "bool":
      return viaN(js`r.unsigned()`, js`if (n !== 0) { ${program.text("true")} } else { ${program.text("false")} }`);
    case "string":
    case "bytes":
      return viaN(js`r.unsigned()`, js`${use(name === "string" ? writeString : writeBase64)}(r, w, n);`);
    case "float":
      return viaN(
        js`r.view.getFloat32(r.take(4), true)`,
        js`${use(writeDouble)}(w, ${use(shortestFloat)}(n));`,
        js`!Object.is(n, 0)`,
      );
    case "double":
      return viaN(js`r.view.getFloat64(r.take(8), true)`, js`${use(writeDouble)}(w, n);`, js`!Object.is(n, 0)`);
  }
  if (integer?.bits === 32) {
    const value =
      encoding === "zigzag" ? js`((n = ${VARINT32}) >>> 1) ^ -(n & 1)` : encoding === "fixed32" ? FIXED32 : VARINT32;
    return viaN(value, js`${use(writeInt64)}(w, n, ${isUnsigned ? 0 : js`n >> 31`});`);
  }
  return {
    read:
      encoding === "zigzag"
        ? js`r.zigzag();`
        : encoding === "fixed64"
          ? js`r.low = ${FIXED32}; r.high = ${FIXED32};`
          : js`r.varint();`,
    isSet: js`(r.low | r.high) !== 0`,
    write: js`${use(isUnsigned ? writeUint64 : writeInt64)}(w, r.low, r.high);`,
    quote: '"',
  };
}

/** An unknown number is printed as a number. */
function enumCode(program: Program, type: CodecEnum): ValueCode {
  const names = new Map([...listEnumTexts(type)].map(([number, text]) => [number, Buffer.from(text)]));
  const warn = type.isClosed && js`r.note(${program.constant(describeClosedEnum(type))});`;
  const write = js`{
    const name = ${program.constant(names)}.get(n);
    if (name) w.short(name); else { ${program.constant(writeInt64)}(w, n, n >> 31); ${warn} }
  }`;
  return { read: js`n = ${VARINT32};`, isSet: js`n !== 0`, write };
}
