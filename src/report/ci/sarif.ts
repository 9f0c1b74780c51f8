import packageJson from "../../../package.json" with { type: "json" };
import type { CheckReport } from "../../check/report.js";
import { loadRuleGroups } from "../../check/rules.js";
import { jsonText } from "../json.js";
import { createFingerprinter, describeFinding, distinctNotices, type Notice } from "./notices.js";

const SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

/** A SARIF 2.1.0 log, for GitHub's code scanning and for editors. */
export async function sarifLog(report: CheckReport): Promise<string> {
  const notices = distinctNotices(report);
  const ids = [...new Set(notices.map(({ finding }) => finding.rule))].sort();
  const summaries = new Map(
    (await loadRuleGroups()).flatMap((group) => group.rules.map(({ id, summary }) => [id, summary])),
  );
  const rules = ids.map((id) => {
    const description = { text: escapeMessage(summaries.get(id) ?? id) };
    return {
      id,
      shortDescription: description,
      fullDescription: description,
      help: { text: `Run: schemas explain ${id}` },
    };
  });
  const fingerprint = createFingerprinter();
  const results = notices.map((notice) => {
    const { rule, waived, waiver, severity, direction, registryCodes, example } = notice.finding;
    return {
      ruleId: rule,
      ruleIndex: ids.indexOf(rule),
      level: notice.level,
      message: { text: escapeMessage(describeFinding(notice.finding).join("\n")) },
      locations: [sarifLocation(notice)],
      partialFingerprints: { "schemaproof/v1": fingerprint(notice) },
      suppressions: waived ? [{ kind: "external", justification: waiver?.reason }] : [],
      properties: { severity, direction, registryCodes, example },
    };
  });
  const run = {
    tool: { driver: { name: packageJson.name, version: packageJson.version, rules } },
    invocations: [{ executionSuccessful: report.outcome !== "unknown" }],
    columnKind: "utf16CodeUnits",
    results,
    properties: { baseline: report.baseline },
  };
  return jsonText({ $schema: SCHEMA, version: "2.1.0", runs: [run] });
}

function sarifLocation({ path, finding: { line, column, excerpt } }: Notice): object {
  return {
    physicalLocation: {
      artifactLocation: { uri: path.split("/").map(encodeURIComponent).join("/"), uriBaseId: "%SRCROOT%" },
      region: { startLine: line, startColumn: column, endColumn: column + excerpt.width },
    },
  };
}

/** Even in SARIF's plain text, `{0}` is a placeholder (3.11.5) and `[text](target)` a link (3.11.6). */
function escapeMessage(text: string): string {
  return text.replace(/[{}]/g, "$&$&").replaceAll("](", "] (");
}
