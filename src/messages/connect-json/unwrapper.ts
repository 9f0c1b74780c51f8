import { type Slice, toBuffer } from "../../formats/shared/wire/reader.js";
import { constrainsMember } from "../inputs/exports/detect.js";
import type { PlainJson } from "../inputs/stream/reader.js";
import type { ReadOptions } from "../records/options.js";
import { InvalidJson, parseValue } from "../schemas/json-value.js";
import { readConnectJson } from "./index.js";

const PAYLOAD_NOTE =
  "The messages are Kafka Connect's JSON with a schema, so their payloads are the values. To take each whole, add --input json.";

/** Takes the payload out of Connect's JSON for the commands that check values, unless they are meant to check it whole. */
export class PayloadUnwrapper {
  /** Set by `--input json`, or else by whether the command's schema has a field `payload`. The first envelope tells. */
  private keepsEnvelope: boolean | undefined;

  constructor(
    private readonly options: Pick<ReadOptions, "input" | "connectTypes">,
    private readonly fits: PlainJson["fits"],
  ) {
    if (options.input === "json") this.keepsEnvelope = true;
  }

  /** Returns any other JSON as it is. Throws a `MessageFailure` for a payload that contradicts its schema. */
  unwrap(json: Slice, warn: (text: string) => void): Slice {
    if (this.keepsEnvelope) return json;
    const notes: string[] = [];
    const payload = readConnectJson(json, this.options, (text) => notes.push(text));
    if (!payload) return json;
    this.keepsEnvelope ??= this.hasPayloadField(json);
    if (this.keepsEnvelope) return json;
    for (const text of [...notes, PAYLOAD_NOTE]) warn(text);
    return payload;
  }

  private hasPayloadField(envelope: Slice): boolean {
    const object = parseValue(toBuffer(envelope));
    if (!this.fits || object instanceof InvalidJson || object.kind !== "object") return false;
    return constrainsMember(object, "payload", this.fits);
  }
}
