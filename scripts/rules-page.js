// Lays out docs/rules.md.
const INTRODUCTION = `# Rules

<!-- The build writes this page from the rule records. -->

Each finding names one of these rules. \`schemas explain <rule>\` shows an example, its fix and the registry's error codes.
[Findings](findings.md) says what the severities mean, and how to fix, waive, raise or turn off a finding.

A comparison rule asks whether a *reader* schema can read what a *writer* schema wrote. Under BACKWARD the reader is the new
version. Under FORWARD it is the old one, so adding something can trigger a rule whose summary speaks of a removal. A
finding's own message always describes the change as its author made it.
`;

export function rulesPage(groups) {
  const sections = groups.map(({ title, rules }) => {
    const rows = rules.map(({ id, severity, summary }) => `| \`${id}\` | ${severity} | ${summary} |`);
    return [`## ${title}`, "", "| Rule | Severity | Meaning |", "|---|---|---|", ...rows, ""].join("\n");
  });
  return [INTRODUCTION, ...sections].join("\n");
}
