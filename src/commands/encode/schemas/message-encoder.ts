import type { BodyType } from "../../../formats/shared/wire/body.js";
import { formatValuePath, type ValueError } from "../../../formats/shared/wire/errors.js";
import { Writer } from "../../../formats/shared/wire/writer.js";
import { MessageFailure } from "../../../messages/records/failure.js";
import type { Framing } from "../../../messages/records/options.js";
import { InvalidJson, linesBefore, parseValue, tryEncode } from "../../../messages/schemas/json-value.js";
import { getOrCompute, highestScoring } from "../../../text/collections.js";
import { SchemaproofError } from "../../../text/errors.js";
import type { JsonNode } from "../../../text/json-tree.js";
import { joinList } from "../../../text/wording.js";
import type { Destination } from "./destination.js";
import { type Layout, planLayout } from "./prefix.js";

/** A key or a value, with its framing. */
export interface EncodedMessage extends Layout {
  /** The prefix, and then the body. */
  readonly bytes: Buffer;
}

export interface EncodeRequest {
  readonly framing: Framing;
  /** The Protobuf type. The default is the schema's first, unless `typeFlag` is set. */
  readonly message: string | undefined;
  /** Asks for the one type that the value fits. If it fits several, the error names this flag. */
  readonly typeFlag: string | undefined;
  warn(text: string): void;
}

/** A fault in a JSON text, some lines after its start. */
export class JsonFailure extends MessageFailure {
  constructor(
    reason: string,
    path: string | undefined,
    readonly linesBefore: number,
  ) {
    super(reason, path);
  }
}

/** Writes JSON texts with one schema. */
export class MessageEncoder {
  private readonly layouts = new Map<string, Layout>();
  private readonly out = new Writer();

  constructor(
    readonly destination: Destination,
    /** What the user must be told if this schema is used. */
    readonly warning?: string,
  ) {}

  /** Throws a `MessageFailure`. `null` is a tombstone, unless the schema allows it as a value. */
  encode(json: Buffer, { framing, message, typeFlag, warn }: EncodeRequest): EncodedMessage | null {
    const value = parseValue(json);
    if (value instanceof InvalidJson) throw new JsonFailure(value.reason, undefined, value.linesBefore);
    const { prefix, type } = this.layout(framing, message ?? this.findFittingType(value, typeFlag));
    const { out } = this;
    out.at = 0;
    out.append(prefix);
    const error = tryEncode(value, type, out, warn);
    if (!error) return { prefix, type, bytes: out.cut(0) };
    if (value.kind === "null") return null;
    throw new JsonFailure(error.message, formatValuePath(type.name, error.steps), linesBefore(value, error));
  }

  private layout(framing: Framing, message: string | undefined): Layout {
    try {
      return getOrCompute(this.layouts, `${framing} ${message}`, () => planLayout(this.destination, framing, message));
    } catch (error) {
      throw toFailure(error);
    }
  }

  /** If no type fits, returns the one that takes most of the value, whose error is then the likeliest to help. */
  private findFittingType(value: JsonNode, typeFlag: string | undefined): string | undefined {
    const { messageTypes } = this.destination.codec;
    if (!typeFlag || !messageTypes || messageTypes.listed.length === 1) return undefined;
    const tryType = (type: BodyType): ValueError | undefined => {
      this.out.at = 0;
      return tryEncode(value, type, this.out);
    };
    const types = messageTypes.listed.flatMap(({ fullName }) => messageTypes.find(fullName) ?? []);
    const best = highestScoring(types, (type) => tryType(type)?.offset ?? Infinity);
    const names = best.map(({ fullName = "" }) => fullName);
    if (!best[0] || best.length === 1 || tryType(best[0])) return names[0];
    throw new MessageFailure(`It could be the Protobuf type ${joinList(names, "or")}. Name one with ${typeFlag}.`);
  }
}

/** Turns an error that would end the run into the failure of one record. */
export function toFailure(error: unknown): unknown {
  return error instanceof SchemaproofError ? new MessageFailure(error.message).followedBy(error.fix) : error;
}
