// `--connect-types` for JSON bodies. Only the decimals and times are replaced, so the rest stays exactly as written.
import { type Bundle, parseBundle } from "../../../compat/bundle.js";
import { parseJson } from "../../../text/json-parse.js";
import type { JsonNode } from "../../../text/json-tree.js";
import { LimitError } from "../../../text/text-error.js";
import { isTemporal } from "../../shared/connect-types.js";
import {
  ALSO_BASE64,
  fromExactBase64,
  parseConnectDecimal,
  printConnectValue,
  printDecimal,
} from "../../shared/connect-values.js";
import type { BodyType } from "../../shared/wire/body.js";
import { requireSchema } from "../../shared/wire/codec.js";
import { parseDecimal, rescale, toUnscaledBytes } from "../../shared/wire/decimals.js";
import { DecodeError, ValueError } from "../../shared/wire/errors.js";
import { unexpectedValue } from "../../shared/wire/json-values.js";
import type { Routine } from "../../shared/wire/program.js";
import { parseTemporal } from "../../shared/wire/temporal.js";
import { Writer } from "../../shared/wire/writer.js";
import { buildSchema } from "../schema/build.js";
import { parseSchema } from "../schema/parse.js";
import { Subschema } from "../schema/semantics/subschema.js";
import { traceWhole } from "./body.js";
import { compact } from "./compact.js";
import { type ConnectValue, findConnectValues } from "./connect-values.js";

export function withConnectTypes(body: BodyType, bundle: Bundle): BodyType {
  // Fast path: most schemas name none of these types, and their messages need not be parsed.
  if (!bundle.some(({ source }) => /org\.apache\.kafka\.connect\.|io\.debezium\./.test(source.text))) return body;
  const { unit } = requireSchema(buildSchema(parseBundle({ parse: parseSchema }, bundle), "decoding"));
  const root = Subschema.root(unit);
  const transcode: Routine = (from, out) => {
    const start = out.at;
    compact(from, out);
    replaceValues(parse(out.cut(start).toString()), root, printReadable, out);
  };
  return {
    ...body,
    transcode,
    traced: () => traceWhole(transcode),
    encode(value, out, warn) {
      const stored = new Writer();
      const shifts = replaceValues(value, root, (found) => printStored(found, warn), stored);
      try {
        body.encode(parse(stored.cut(0).toString()), out, warn);
      } catch (error) {
        if (!(error instanceof ValueError)) throw error;
        const shift = shifts.findLast(({ from }) => from <= error.offset)?.by ?? 0;
        throw Object.assign(error, { offset: error.offset + shift });
      }
    },
  };
}

/** From this offset of the new text on, the same place in the old text is `by` characters later. */
interface Shift {
  readonly from: number;
  readonly by: number;
}

/** Writes a document's text with the values for which `convert` has a replacement. */
function replaceValues(
  document: JsonNode,
  root: Subschema,
  convert: (found: ConnectValue) => string | undefined,
  out: Writer,
): Shift[] {
  const { text } = document.source;
  const shifts = [{ from: 0, by: document.start }];
  let [at, by] = [document.start, document.start];
  // A repeated key is listed at its first place, but has its last value.
  for (const found of [...findConnectValues(document, [root])].sort((a, b) => a.value.start - b.value.start)) {
    const replacement = convert(found);
    if (replacement === undefined) continue;
    const { start, end } = found.value;
    out.text(text.slice(at, start) + replacement);
    at = end;
    by += end - start - replacement.length;
    shifts.push({ from: end - by, by });
  }
  out.text(text.slice(at, document.end));
  return shifts;
}

/** Decoding does not validate, so a value that does not fit its type stays as it is. */
function printReadable({ value, type }: ConnectValue): string | undefined {
  try {
    return printConnectValue(value, type);
  } catch (error) {
    if (error instanceof ValueError) return undefined;
    throw error;
  }
}

/** Only strings are converted, since no value is printed as anything else. The rest is for the validator to judge. */
function printStored(
  { value, steps, type, allowsText }: ConnectValue,
  warn?: (text: string) => void,
): string | undefined {
  if (value.kind !== "string") return undefined;
  try {
    if (isTemporal(type)) {
      const count = parseTemporal(value, type);
      if (BigInt.asIntN(64, count) === count) return String(count);
      throw unexpectedValue(`a ${type.kind} that fits in 64 bits`, value);
    }
    const base64 = (unscaled: bigint): string => `"${toUnscaledBytes(unscaled).toString("base64")}"`;
    if (type.kind === "variable-scale-decimal") {
      const { scale, unscaled } = parseConnectDecimal(value);
      return `{"scale":${scale},"value":${base64(unscaled)}}`;
    }
    const written = parseDecimal(value.value);
    if (!written) return undefined;
    if (allowsText && fromExactBase64(value)) warn?.(ALSO_BASE64);
    if (allowsText) return base64(parseConnectDecimal(value, type.scale).unscaled);
    return printDecimal(rescale(written, type.scale) ?? written).slice(1, -1);
  } catch (error) {
    if (error instanceof ValueError) error.steps.unshift(...steps);
    throw error;
  }
}

function parse(text: string): JsonNode {
  try {
    return parseJson({ path: "", text, quirks: [] }, { comments: false, textAfterRoot: false });
  } catch (error) {
    throw error instanceof LimitError ? new DecodeError(error.message) : error;
  }
}
