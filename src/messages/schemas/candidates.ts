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

/** The compiled form of `CandidateSchemas`. It stands in for a codec until a message shows which schema fits. */
export class Candidates {
  constructor(
    readonly list: readonly Candidate[],
    readonly origin: string,
    readonly prefersFirst: boolean,
  ) {}
}
