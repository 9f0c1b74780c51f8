import { ROOT_PATH } from "../../compat/outline.js";
import { locate } from "../../text/source.js";
import type { Rejection } from "../embedded/candidate.js";
import { CODES, Fault } from "../embedded/faults.js";

/** A refused schema. Its findings go beside the message, where clients that do not know them pass them over. */
export class Refused extends Fault {
  readonly findings: readonly object[];

  constructor(subject: string, rejection: Rejection) {
    const isInvalid = rejection.because === "invalid";
    const lead = isInvalid
      ? "Invalid schema"
      : `Schema being registered is incompatible with an earlier schema for subject "${subject}"`;
    super(
      isInvalid ? CODES.invalidSchema : CODES.incompatible,
      `${lead}, details: [${messagesOf(rejection).join(", ")}]`,
    );
    this.findings = findingsOf(rejection);
  }
}

/** With the members that `check-compat` gives a finding. */
export function findingsOf({ problems, against }: Rejection): object[] {
  return problems.map(({ rule, direction, registryCodes = [], span, path = ROOT_PATH, message, fix = rule.advice }) => {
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
  });
}

/** In Confluent's loose form, for a client that shows nothing else or looks for a code in it. */
export function messagesOf({ problems, reasons }: Rejection): readonly string[] {
  if (problems.length === 0) return reasons;
  return problems.map(({ rule, registryCodes: [code] = [], span, message, fix = rule.advice }, index) => {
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
