import type { JsonNode } from "../../text/json-tree.js";
import { Unreadable } from "./faults.js";
import type { Routine } from "./program.js";
import { Reader, type Slice, sliceOf } from "./reader.js";
import { type Annotation, Trace } from "./trace.js";
import { Writer } from "./writer.js";

/** What a message is without its framing: an Avro datum, one Protobuf message type, a JSON document. */
export interface BodyType {
  /** The root of paths. */
  readonly name: string;
  /** That of a Protobuf message. */
  readonly fullName?: string;
  /** Reads one body and writes its JSON. It throws `Unreadable`, and does not mind bytes that are left. */
  readonly transcode: Routine;
  /** The same, slower, for a `Trace`. */
  traced(): Routine;
  /** Moves past one body. Only a format whose bodies show where they end has this. */
  skipper?(): Routine;
  /** Throws a `Misfit`. */
  encode(value: JsonNode, out: Writer): void;
  /** Whether a JSON list can be one value, and so is not a list of messages. */
  readonly takesList: boolean;
}

export interface BodyFault {
  readonly reason: string;
  readonly path: string;
  /** The place in the bytes where the part that failed starts. */
  readonly at: number;
  readonly kind: Unreadable["kind"];
}

/** The fault of a body that cannot be read. Anything else that was thrown is thrown again. */
export function unreadable(error: unknown): Unreadable {
  if (error instanceof Unreadable) return error;
  if (!(error instanceof RangeError && /call stack/.test(error.message))) throw error;
  return new Unreadable("The value is nested too deeply to be read.");
}

/** Reads a body again, slowly, to learn where it fails or what each of its bytes means. */
export function inspect(
  type: BodyType,
  { bytes, start, end }: Slice,
  annotations?: Annotation[],
): BodyFault | undefined {
  const [from, out] = [new Reader().open(bytes, start, end), new Writer()];
  const trace = new Trace(type.name, from, out, annotations);
  try {
    type.traced()(from, out, 0, trace);
    return undefined;
  } catch (error) {
    const { message: reason, kind } = unreadable(error);
    return { reason, kind, path: trace.path, at: trace.at };
  }
}

/** Where and why `transcode` threw. */
export function faultOf(type: BodyType, body: Slice, error: unknown): BodyFault {
  const { message: reason, kind } = unreadable(error);
  return inspect(type, body) ?? { reason, kind, path: type.name, at: body.start };
}

export type BodyReading = { readonly json: string; readonly leftover: number } | { readonly fault: BodyFault };

/** One body as JSON text, for callers that have few to read. */
export function readBody(type: BodyType, bytes: Uint8Array): BodyReading {
  const [from, out] = [new Reader().open(bytes), new Writer()];
  try {
    type.transcode(from, out, 0);
    return { json: out.cut(0).toString(), leftover: from.end - from.at };
  } catch (error) {
    return { fault: faultOf(type, sliceOf(bytes), error) };
  }
}
