// Risks that lie in the edit itself, and not in how one version reads the other's messages. They hold at every level.
// Each format finds them in its risks/edit-rules.ts, and reports them under the rules here.
import type { Anchor, BeforeAfter, Mismatch } from "./diagnostic.js";
import type { ComparisonRule, RuleContext } from "./rule.js";
import type { TagPatterns } from "./tag-patterns.js";

/** What a rule on the edit itself gets. Its reader is always the newer version. */
export interface EditContext extends RuleContext {
  /** Whether the schema is that of a topic's keys. */
  readonly isKey: boolean;
  /** The tags that each version's metadata gives its fields. */
  readonly metadataTags: BeforeAfter<TagPatterns>;
}

const order = (fields: string): string => `{ "type": "record", "name": "Order", "fields": [${fields}] }`;
const ID_FIELD = `{ "name": "id", "type": "long" }`;

export const sharedEditRules = {
  keyBytesChanged: {
    id: "key/bytes-changed",
    severity: "risky",
    summary: "Under a subject that ends in `-key`, an equal key gets other bytes, and so may go to another partition.",
    example: {
      writer: order(ID_FIELD),
      reader: order(`${ID_FIELD}, { "name": "site", "type": "string", "default": "" }`),
      subject: "orders-key",
    },
  },
  keyIdChanged: {
    id: "key/id-changed",
    severity: "info",
    summary: "A subject that ends in `-key` gets a new version, whose id changes the prefix of every key.",
    example: {
      writer: order(ID_FIELD),
      reader: order(`{ "name": "id", "type": "long", "doc": "Never reused." }`),
      subject: "orders-key",
    },
  },
  tagDropped: {
    id: "tag/dropped",
    severity: "risky",
    summary: "A field lost a tag, so the rules that select it by that tag, such as encryption, now pass it over.",
    example: {
      writer: order(`{ "name": "email", "type": "string", "confluent:tags": ["PII"] }`),
      reader: order(`{ "name": "email", "type": "string" }`),
    },
  },
} as const satisfies Record<string, ComparisonRule>;

/** The registry's default naming, which is all that says of a schema that it is for keys. */
export function isKeySubject(subject: string | undefined): boolean {
  return subject?.endsWith("-key") ?? false;
}

/** An edit that gives an equal key other bytes. */
export interface KeyChange extends BeforeAfter<Anchor> {
  readonly path: string;
  /** Continues a sentence that starts with the path: "is new". */
  readonly event: string;
  /** Where not all keys are affected, a clause that starts with a space: " where it is set". */
  readonly condition?: string;
}

export const KEY_EXAMPLE_REASON = "the harm is in the partition that a key goes to, and not in how a message is read";

export function toKeyMismatch({ before, after, path, event, condition = "" }: KeyChange): Mismatch {
  return {
    rule: sharedEditRules.keyBytesChanged,
    registryCodes: [],
    reader: after,
    writer: before,
    path,
    message: `${path} ${event}, so an equal key has other bytes${condition}. It may go to another partition, and compaction keeps its old records.`,
    fix: "Keep the key as it was, or write the new keys to a new topic.",
    noExample: KEY_EXAMPLE_REASON,
  };
}
