import type { JsonNode } from "../../../text/json-tree.js";
import type { WasmFunction } from "../wasm/code.js";
import { DecodeError } from "./errors.js";
import type { Routine } from "./program.js";
import { Reader, type Slice, toSlice } from "./reader.js";
import { type Annotation, Trace } from "./trace.js";
import { Writer } from "./writer.js";

/**
 * Reads and writes one type of body, which is a message without its framing: an Avro datum, a message of one Protobuf
 * type, or a JSON document.
 */
export interface BodyType {
  /** The first part of every path in this body, such as `Order`. */
  readonly name: string;
  /** The full name of a Protobuf message type. */
  readonly fullName?: string;
  /** Reads one body and writes its JSON. Throws a `DecodeError`. Bytes left over are for the caller to judge. */
  readonly transcode: Routine;
  /** The kernel's plan, which prints what `transcode` prints or declines the body. JSON Schema has none. */
  plan?(): WasmFunction;
  /** A slower routine that reads the same bytes and reports them to a `Trace`. */
  traced(): Routine;
  /** Skips one body. Only a format whose bodies are self-delimiting has this. */
  skipper?(): Routine;
  /**
   * Writes a JSON value as a body. Throws a `ValueError` if the value does not fit the schema. `warn` is told where the
   * body may not hold what the value meant.
   */
  encode(value: JsonNode, out: Writer, warn?: (text: string) => void): void;
  /** Whether one value can be a JSON list. If so, a list in the input is not taken for several messages. */
  readonly takesList: boolean;
}

export interface BodyFailure {
  readonly reason: string;
  readonly path: string;
  /** The offset at which the part that failed starts. */
  readonly at: number;
  readonly kind: DecodeError["kind"];
}

/** Narrows what a routine threw to a `DecodeError`, counting a stack overflow as one. Rethrows anything else. */
export function asDecodeError(error: unknown): DecodeError {
  if (error instanceof DecodeError) return error;
  if (!(error instanceof RangeError && /call stack/.test(error.message))) throw error;
  return new DecodeError("The value is nested too deeply to be read.");
}

/** Reads a body with a trace, to find where it fails or, given `annotations`, what each of its bytes means. */
export function inspect(
  type: BodyType,
  { bytes, start, end }: Slice,
  annotations?: Annotation[],
): BodyFailure | undefined {
  const [from, out] = [new Reader().open(bytes, start, end), new Writer()];
  const trace = new Trace(type.name, from, out, annotations);
  try {
    type.traced()(from, out, 0, trace);
    return undefined;
  } catch (error) {
    const { message: reason, kind } = asDecodeError(error);
    return { reason, kind, path: trace.path, at: trace.at };
  }
}

/** Finds where and why `transcode` threw. The fast routine tracks no path, so this reads the body again. */
export function locateFailure(type: BodyType, body: Slice, error: unknown): BodyFailure {
  const { message: reason, kind } = asDecodeError(error);
  return inspect(type, body) ?? { reason, kind, path: type.name, at: body.start };
}

export type BodyReading = { readonly json: string; readonly leftover: number } | { readonly fault: BodyFailure };

/** Reads one body as JSON text. It allocates buffers on each call, so it is for callers with few bodies. */
export function readBody(type: BodyType, bytes: Uint8Array): BodyReading {
  const [from, out] = [new Reader().open(bytes), new Writer()];
  try {
    type.transcode(from, out, 0);
    return { json: out.cut(0).toString(), leftover: from.end - from.at };
  } catch (error) {
    return { fault: locateFailure(type, toSlice(bytes), error) };
  }
}
