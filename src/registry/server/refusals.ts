import { ROOT_PATH } from "../../compat/outline.js";
import { locate } from "../../text/source.js";
import type { DetailedRefusal } from "../embedded/candidate.js";
import { CODES, Fault } from "../embedded/faults.js";

/** A refused schema. The findings are an extra member of the error reply, which other clients ignore. */
export class Refused extends Fault {
  readonly findings: readonly object[];

  constructor(subject: string, refusal: DetailedRefusal) {
    const isInvalid = refusal.because === "invalid";
    const lead = isInvalid
      ? "Invalid schema"
      : `Schema being registered is incompatible with an earlier schema for subject "${subject}"`;
    super(
      isInvalid ? CODES.invalidSchema : CODES.incompatible,
      `${lead}, details: [${toConfluentMessages(refusal).join(", ")}]`,
    );
    this.findings = toFindings(refusal);
  }
}

/** The refusal's findings, with the members that `check-compat` gives a finding. */
export function toFindings({ diagnostics, against }: DetailedRefusal): object[] {
  return diagnostics.map(
    ({ rule, direction, registryCodes = [], span, path = ROOT_PATH, message, fix = rule.advice }) => {
      const { line, column } = locate(span);
      const place = { file: span.source.path, line, column, path };
      return {
        rule: rule.id,
        severity: rule.severity,
        direction,
        registryCodes,
        ...place,
        message,
        against,
        fix: { description: fix },
      };
    },
  );
}

/** The reasons in Confluent's JSON-like syntax, for clients that show only these or search them for an error code. */
export function toConfluentMessages({ diagnostics, reasons }: DetailedRefusal): readonly string[] {
  if (diagnostics.length === 0) return reasons;
  return diagnostics.map(({ rule, registryCodes: [code] = [], span, message, fix = rule.advice }, index) => {
    const members = {
      errorType: code,
      description: reasons[index] ?? message,
      rule: rule.id,
      line: locate(span).line,
      fix,
    };
    return `{${Object.entries(members)
      .flatMap(([key, value]) => (value ? `${key}:'${value}'` : []))
      .join(", ")}}`;
  });
}
