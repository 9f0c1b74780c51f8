import type { BundledSchema } from "../../formats/codecs.js";
import type { Contract } from "../../registry/contracts/contract.js";

/** A schema with the metadata and the rules that its registry, or its entry in the config, gives it. */
export interface ContractSchema extends BundledSchema, Contract {
  /** How a message to the user names it: "schema 7", "orders-value@3" or a file's name. */
  readonly label: string;
  /** Why this may not be the schema that was asked for. */
  readonly warning?: string;
}
