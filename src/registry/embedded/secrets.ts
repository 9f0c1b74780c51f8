import { compareText } from "../../text/wording.js";
import type { Contract } from "../contracts/contract.js";
import { withholdConfig, withholdContract } from "../contracts/sensitive.js";
import type { ConfigRecord, IdRecord, RegistryData } from "./data.js";
import type { RecordFilter } from "./index-printer.js";

/**
 * Keeps the sensitive values of a folder's registry in memory, since the folder is meant to be committed. They last as long
 * as the process, so that `serve` gives its clients what they sent.
 */
export class Secrets {
  /** By the JSON of what the file has in their place, so that a record that another process has changed finds none. */
  private readonly contracts = new Map<string, Contract>();
  private readonly configs = new Map<string, ConfigRecord>();
  /** A value that was in the file already is not removed from it: that would lose it. */
  private readonly readFromFile = new WeakSet<object>();

  /** Puts the remembered values into data that has just been read. */
  restore(data: RegistryData): RegistryData {
    for (const record of data.ids()) {
      if (!record.metadata?.sensitive) continue;
      this.readFromFile.add(record.metadata);
      const contract = this.contracts.get(idKey(record));
      if (contract) data.setContract(record, contract);
    }
    for (const [scope, record] of data.configs)
      data.configs.set(scope, this.configs.get(configKey(scope, record)) ?? record);
    return data;
  }

  /** Takes the sensitive values out of the records that are about to be written, and remembers them. */
  readonly filter: RecordFilter = {
    id: (record) => {
      if (!record.metadata?.sensitive || this.readFromFile.has(record.metadata)) return record;
      const withheld = withholdContract(record);
      this.contracts.set(idKey(withheld), record);
      return withheld;
    },
    config: (scope, record) => {
      if (!(record.defaultMetadata?.sensitive ?? record.overrideMetadata?.sensitive)) return record;
      const withheld = withholdConfig(record);
      this.configs.set(configKey(scope, withheld), record);
      return withheld;
    },
  };
}

function idKey({ context, id, guid, metadata, ruleSet }: IdRecord): string {
  return JSON.stringify([context, id, guid, metadata, ruleSet]);
}

function configKey(scope: string, record: ConfigRecord): string {
  return JSON.stringify([scope, Object.entries(record).sort(([a], [b]) => compareText(a, b))]);
}
