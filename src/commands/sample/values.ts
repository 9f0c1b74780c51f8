import { ROOT_PATH } from "../../compat/outline.js";
import type { Random } from "../../formats/shared/sample/random.js";
import type { Sampler } from "../../formats/shared/sample/sampler.js";
import { NoValue, Site } from "../../formats/shared/sample/site.js";
import { asDecodeError, type BodyType } from "../../formats/shared/wire/body.js";
import { formatValuePath, type PathStep } from "../../formats/shared/wire/errors.js";
import { Writer } from "../../formats/shared/wire/writer.js";
import { InvalidJson, parseValue, tryEncode } from "../../messages/schemas/json-value.js";
import { toPlace } from "../../project/files/place.js";
import { SchemaproofError } from "../../text/errors.js";
import type { Span } from "../../text/source.js";

/** The room for optional parts in each attempt at one value. The fewer a value has, the less can be wrong with it. */
const ROOMS = [1000, 1000, 1000, 100, 100, 100, 10, 10, 0, 0, 0, 0];

interface Failure {
  readonly path: readonly PathStep[];
  readonly reason: string;
  readonly span?: Span;
  readonly hasHitLimit?: boolean;
}

/** Draws values, and lets through only those that the schema's encoder takes. */
export class ValueSource {
  /** How often no new value was found, and the one before was given again. */
  repeats = 0;
  private readonly scratch = new Writer();
  private lastValid: Buffer | undefined;

  constructor(
    private readonly sampler: Sampler,
    private readonly type: BodyType,
    private readonly random: Random,
    private readonly cwd: string,
  ) {}

  /** A line of JSON, with its line break. */
  next(): Buffer {
    let failure: Failure = { path: [], reason: "" };
    for (const room of ROOMS) {
      // After a limit was reached, only the smallest value is worth another attempt.
      if (failure.hasHitLimit && room > 0) continue;
      const outcome = this.attempt(room);
      if (Buffer.isBuffer(outcome)) {
        this.lastValid = outcome;
        return outcome;
      }
      failure = outcome;
      if (failure.hasHitLimit && room === 0) break;
    }
    // A schema whose values are found only with luck must not end a long run halfway.
    if (this.lastValid) {
      this.repeats++;
      return this.lastValid;
    }
    const { path, reason, span = this.sampler.span } = failure;
    throw new SchemaproofError(`No valid value was found for ${formatValuePath(this.type.name, path)}: ${reason}`, {
      place: toPlace(span, this.cwd),
      fix: "Check that some value meets the schema there. In a JSON Schema, you can give one in its examples.",
    });
  }

  private attempt(room: number): Buffer | Failure {
    const name = this.type.name === ROOT_PATH ? "" : this.type.name;
    let line: Buffer;
    try {
      line = Buffer.from(`${this.sampler.draw(Site.root(this.random, name, room))}\n`);
    } catch (error) {
      if (error instanceof NoValue)
        return { path: error.site.path, reason: `${error.reason}.`, span: error.span, hasHitLimit: error.isFinal };
      return { path: [], reason: asDecodeError(error).message };
    }
    const value = parseValue(line);
    if (value instanceof InvalidJson) return { path: [], reason: value.reason };
    this.scratch.at = 0;
    const error = tryEncode(value, this.type, this.scratch);
    return error ? { path: error.steps, reason: error.message } : line;
  }
}
