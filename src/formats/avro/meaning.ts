import { type JsonNode, memberOf, memberSpan, stringOf } from "../../text/json-tree.js";
import type { Span } from "../../text/source.js";
import { CONNECT_TYPES, LOGICAL_TYPES, type LogicalType } from "../logical-types.js";
import type { AvroType } from "./model.js";

/** What a number or some bytes stand for, by a logical type or by the name that Kafka Connect gives them. */
export interface Meaning extends LogicalType {
  /** As it is written. */
  readonly name: string;
  readonly span: Span;
  readonly decimal?: { readonly scale: number; readonly precision: number };
}

/** As the specification says, a logical type that is unknown, on the wrong type or ill-formed means nothing. */
export function meaningOf({ kind, node }: AvroType): Meaning | undefined {
  const [logical, connect] = [memberOf(node, "logicalType"), memberOf(node, "connect.name")];
  const candidates = [
    { written: logical, type: LOGICAL_TYPES.get(stringOf(logical) ?? "") },
    { written: connect, type: CONNECT_TYPES.get(stringOf(connect) ?? "") },
  ];
  for (const { written, type } of candidates) {
    if (written?.kind !== "string" || !type?.on.includes(kind)) continue;
    const meaning = { ...type, name: written.value, span: memberSpan(written) };
    if (type !== LOGICAL_TYPES.get("decimal")) return meaning;

    const parameters = written === logical ? node : memberOf(node, "connect.parameters");
    const scale = numberOf(memberOf(parameters, "scale")) ?? 0;
    const precision = written === logical ? numberOf(memberOf(node, "precision")) : Infinity;
    if (precision && scale >= 0 && scale <= precision) return { ...meaning, decimal: { scale, precision } };
  }
  return undefined;
}

/** Connect writes its parameters as text. */
function numberOf(node: JsonNode | undefined): number | undefined {
  const text = node?.kind === "number" ? node.literal : stringOf(node);
  return text !== undefined && /^-?\d{1,9}$/.test(text) ? Number(text) : undefined;
}
