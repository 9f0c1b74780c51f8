import packageJson from "../../../package.json" with { type: "json" };
import type { FindingsReport } from "../../check/report.js";
import { loadRuleGroups } from "../../check/rules.js";
import { jsonText } from "../json.js";
import { createFingerprinter, describeNotice, distinctNotices, type Notice } from "./notices.js";

const SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

/** A SARIF 2.1.0 log, for GitHub's code scanning and for editors. */
export async function sarifLog(report: FindingsReport): Promise<string> {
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
  const toResult = (notice: Notice): object => {
    const { rule, waived, waiver, severity, direction, consumer, registryCodes, example } = notice.finding;
    const identity = fingerprint(notice);
    return {
      ruleId: rule,
      ruleIndex: ids.indexOf(rule),
      level: notice.level,
      message: { text: escapeMessage(describeNotice(notice).join("\n")) },
      locations: [sarifLocation(notice)],
      // GitHub reads only `primaryLocationLineHash`. Without it, an alert is known by a hash of the text at its line.
      partialFingerprints: { "schemaproof/v1": identity, primaryLocationLineHash: identity },
      suppressions: waived ? [{ kind: "external", justification: waiver?.reason }] : [],
      properties: { severity, direction, consumer, registryCodes, example },
    };
  };
  const results = notices.filter((notice) => !isWaived(notice)).map(toResult);
  const waivedResults = notices.filter(isWaived).map(toResult);
  const run = {
    tool: { driver: { name: packageJson.name, version: packageJson.version, rules } },
    // GitHub discards every result of an unsuccessful execution. A schema without a verdict is an error among the results.
    invocations: [{ executionSuccessful: true }],
    columnKind: "utf16CodeUnits",
    results,
    properties: { baseline: report.baseline, outcome: report.outcome, waivedResults },
  };
  return jsonText({ $schema: SCHEMA, version: "2.1.0", runs: [run] });
}

/** GitHub ignores `suppressions` and opens an alert for every result, so a waived finding must not be a result. */
function isWaived({ finding, level }: Notice): boolean {
  return finding.waived && level !== "error";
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
