import type { Bundle } from "../../../compat/bundle.js";
import type { Span } from "../../../text/source.js";
import type { BodyType } from "../wire/body.js";
import type { Site } from "./site.js";

/** What each format's `sample/index.ts` exports. `type` is the codec's type for the same bundle. */
export type SamplerFactory = (bundle: Bundle, type: BodyType) => Sampler;

export interface Sampler {
  /** Where the schema defines the root value. */
  readonly span: Span;
  /** Warnings on what the schema asks for and the values may lack. */
  readonly notes?: readonly string[];
  /** One value as a line of JSON, which the caller checks with the encoder. Throws a `NoValue`. */
  draw(root: Site): string;
}

/** An object from its keys and its members' JSON texts. */
export function printObject(members: Iterable<readonly [key: string, json: string]>): string {
  return `{${Array.from(members, ([key, json]) => `${JSON.stringify(key)}:${json}`).join()}}`;
}

export function printList(items: readonly string[]): string {
  return `[${items.join()}]`;
}
