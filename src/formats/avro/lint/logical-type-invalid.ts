import type { LintRule } from "../../../compat/lint-rule.js";
import { asString, memberSpan, objectMembers } from "../../../text/json-tree.js";
import { listStrayParameters } from "./logical-type-misplaced.js";
import type { Sites } from "./sites.js";
import { findFlaw, isStandard } from "./standard-types.js";

export const logicalTypeInvalid: LintRule<Sites> = {
  id: "lint/logical-type-invalid",
  severity: "risky",
  preset: "recommended",
  summary:
    "A logical type is on a type that cannot carry it, or has an impossible precision or scale, so Avro ignores it.",
  flawedSchema: `{ "type": "int", "logicalType": "timestamp-millis" }`,
  *check({ types }) {
    for (const { type, field, path } of types) {
      const attributes = objectMembers(type.node);
      const name = asString(attributes.get("logicalType")) ?? "";
      if (!isStandard(name)) continue;
      // lint/logical-type-misplaced reports a precision that is on the field.
      const stray = field ? listStrayParameters(field, type) : [];
      const flaw = findFlaw(name, type, new Map([...attributes, ...stray]));
      if (!flaw) continue;
      yield {
        span: memberSpan(attributes.get(flaw.key) ?? type.node),
        path,
        message: `The logical type ${name} of ${path} is invalid: ${flaw.reason}. Avro ignores it, so consumers get the plain ${type.kind}.`,
        fix: flaw.fix,
      };
    }
  },
};
