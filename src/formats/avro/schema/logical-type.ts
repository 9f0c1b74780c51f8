import { asString, getMember, type JsonNode, memberSpan } from "../../../text/json-tree.js";
import type { Span } from "../../../text/source.js";
import { CONNECT_TYPES, LOGICAL_TYPES, type LogicalType } from "../../shared/logical-types.js";
import type { AvroType } from "./model.js";

/** A logical type as a schema declares it: with `logicalType`, or with Kafka Connect's `connect.name`. */
export interface DeclaredLogicalType extends LogicalType {
  /** The value of `logicalType` or `connect.name`. */
  readonly name: string;
  readonly span: Span;
  readonly decimal?: { readonly scale: number; readonly precision: number };
}

/** As the specification says, a logical type is ignored if it is unknown, malformed or on the wrong underlying type. */
export function findLogicalType({ kind, node }: AvroType): DeclaredLogicalType | undefined {
  const [logical, connect] = [getMember(node, "logicalType"), getMember(node, "connect.name")];
  const candidates = [
    { written: logical, type: LOGICAL_TYPES.get(asString(logical) ?? "") },
    { written: connect, type: CONNECT_TYPES.get(asString(connect) ?? "") },
  ];
  for (const { written, type } of candidates) {
    if (written?.kind !== "string" || !type?.on.includes(kind)) continue;
    const declared = { ...type, name: written.value, span: memberSpan(written) };
    if (type !== LOGICAL_TYPES.get("decimal")) return declared;

    const parameters = written === logical ? node : getMember(node, "connect.parameters");
    const scale = parseParameter(getMember(parameters, "scale")) ?? 0;
    const precision = written === logical ? parseParameter(getMember(node, "precision")) : Infinity;
    if (precision && scale >= 0 && scale <= precision) return { ...declared, decimal: { scale, precision } };
  }
  return undefined;
}

/** Accepts a string as well, since Kafka Connect writes its parameters as strings. */
function parseParameter(node: JsonNode | undefined): number | undefined {
  const text = node?.kind === "number" ? node.literal : asString(node);
  return text !== undefined && /^-?\d{1,9}$/.test(text) ? Number(text) : undefined;
}
