import type { Codec } from "../../formats/shared/wire/codec.js";
import type { ContractSchema } from "../rules/contract-schema.js";

/** Several schemas, any of which may have written a message. Plain data, so that it can be sent to another thread. */
export interface CandidateSchemas {
  readonly candidates: readonly ContractSchema[];
  /** Where they come from, as the end of "No schema …": "in schemas/". */
  readonly origin: string;
  /** The first is the usual one. It is used, with a warning, for a message that fits others too. */
  readonly prefersFirst?: boolean;
}

export interface Candidate {
  readonly label: string;
  readonly codec: Codec;
}

/** A candidate for each top-level type, for a body that names none. A schema of one type is its own candidate. */
export function splitByType(candidate: Candidate): Candidate[] {
  const { label, codec } = candidate;
  const names = new Set(codec.messageTypes?.listed.map(({ fullName }) => fullName));
  const topLevel = [...names].filter((name) => !names.has(name.slice(0, Math.max(0, name.lastIndexOf(".")))));
  if (topLevel.length < 2) return [candidate];
  return topLevel.map((name) => ({
    label: `${label} (${name})`,
    // The same compiled schema, as `--message` would make it read.
    codec: Object.create(codec, { bodyLocator: { value: () => codec.bodyLocator(name) } }),
  }));
}

/** The compiled form of `CandidateSchemas`. It stands in for a codec until a message shows which schema fits. */
export class Candidates {
  constructor(
    readonly list: readonly Candidate[],
    readonly origin: string,
    readonly prefersFirst: boolean,
  ) {}
}
