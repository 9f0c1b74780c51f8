import { sinkRules } from "../../compat/sinks.js";
import { groupBy, once } from "../../text/collections.js";
import { type Replacement, replaceIn } from "../../text/replace.js";
import type { Source } from "../../text/source.js";
import { unlessUnreadable } from "../../text/text-error.js";
import type { Finding, Verdict } from "../findings.js";
import { takeGround } from "../grounds.js";
import type { Judged } from "../judge.js";
import { verdictOn } from "../registry/verdict.js";
import type { Waivers } from "../waivers.js";
import { EditedVersion } from "./edited-version.js";

/** Edits to one file that have been tried, and the findings that they remove. */
export interface Step {
  /** The text that the replacements point into: the file's own, or what the step before made of it. */
  readonly source: Source;
  readonly replacements: readonly Replacement[];
  readonly findings: readonly Finding[];
}

interface Proposal {
  readonly finding: Finding;
  readonly replacements: readonly Replacement[];
}

/** Each try judges the file and its importers again, so a file's proposals are tried singly only up to this many. */
const MAX_SINGLE_TRIES = 40;

const JUDGED: readonly Verdict[] = ["compatible", "incompatible", "new"];

/** Works out fixes in memory. One fix can uncover another, so each call goes on from the texts of the last. */
export class FixPlanner {
  private readonly states: { judged: Judged }[];
  private readonly users = once(() => {
    const uses = this.states.flatMap((state) =>
      (state.judged.subject.current?.linked.files ?? []).map(({ source }) => ({ path: source.path, state })),
    );
    return groupBy(uses, ({ path }) => path);
  });

  constructor(
    all: readonly Judged[],
    private readonly waivers: Waivers,
  ) {
    this.states = all.filter(({ judgement }) => JUDGED.includes(judgement.verdict)).map((judged) => ({ judged }));
  }

  nextSteps(): Step[] {
    return this.states.flatMap(({ judged }) => this.stepFor(judged) ?? []);
  }

  private stepFor(owner: Judged): Step | undefined {
    const source = editableSource(owner);
    const proposals = source ? this.proposalsOf(owner, source) : [];
    if (!source || proposals.length === 0) return undefined;
    const users = (this.users().get(source.path) ?? []).map(({ state }) => state);
    const attempt = (chosen: readonly Proposal[]): Judged[] | undefined =>
      outcomeOf(
        chosen,
        source,
        owner,
        users.map(({ judged }) => judged),
      );

    let [accepted, outcome] = [proposals, attempt(proposals)];
    if (!outcome) {
      accepted = [];
      for (const proposal of proposals.length > 1 ? proposals.slice(0, MAX_SINGLE_TRIES) : []) {
        const tried = attempt([...accepted, proposal]);
        if (tried) [accepted, outcome] = [[...accepted, proposal], tried];
      }
    }
    if (!outcome) return undefined;
    for (const [index, state] of users.entries()) state.judged = outcome[index] ?? state.judged;
    const replacements = accepted.flatMap((each) => each.replacements);
    return { source, replacements, findings: accepted.map(({ finding }) => finding) };
  }

  /** One for each field, which may have a finding in either direction. */
  private proposalsOf({ subject, judgement }: Judged, source: Source): Proposal[] {
    const proposals = new Map<string, Proposal>();
    for (const [finding, ground] of judgement.findings.map(takeGround)) {
      const repair = ground?.problem.repair;
      if (!repair || proposals.has(placeKey(finding))) continue;
      if (this.waivers.applyTo(finding, subject.subject).waived) continue;
      const replacements = repair();
      const isHere = replacements.length > 0 && replacements.every(({ span }) => span.source === source);
      if (isHere) proposals.set(placeKey(finding), { finding, replacements });
    }
    return [...proposals.values()];
  }
}

/** Tells the findings that `--fix` would remove at its first step. */
export function fixableAmong(all: readonly Judged[], waivers: Waivers): (finding: Finding) => boolean {
  const places = new Set(new FixPlanner(all, waivers).nextSteps().flatMap(({ findings }) => findings.map(placeKey)));
  return (finding) => places.has(placeKey(finding));
}

/** The same for a finding in a shared file, whichever importer has it. */
function placeKey({ file, line, column, path }: Finding): string {
  return `${file}:${line}:${column} ${path}`;
}

/** Only a file that its author has changed is touched, and not one whose schema is a string inside it. */
function editableSource({ subject: { schema, current, previous }, judgement }: Judged): Source | undefined {
  if (judgement.findings.length === 0 || schema.file.source.reply) return undefined;
  return previous?.schema.file.hasSameText(schema.file) ? undefined : current?.linked.unit?.root.source;
}

/** The schemas that hold the file, judged with the edits; nothing unless the findings are gone and none is worse. */
function outcomeOf(
  proposals: readonly Proposal[],
  source: Source,
  owner: Judged,
  users: readonly Judged[],
): Judged[] | undefined {
  const text = replaceIn(
    source.text,
    proposals.flatMap(({ replacements }) => replacements),
  );
  const format = owner.subject.current?.project.library.format(owner.subject.schema.format);
  const document = unlessUnreadable(() => format?.parse({ ...source, text }));
  if (!document) return undefined;
  const cured = new Set(proposals.map(({ finding }) => `${causeKey(finding)} ${finding.direction}`));

  const outcome: Judged[] = [];
  for (const user of users) {
    const { current, standing } = user.subject;
    const edited = current && new EditedVersion(current, document);
    // A server's answer was about the text before the edit.
    const subject = { ...user.subject, current: edited, standing: standing && { ...standing, answer: undefined } };
    const judgement = verdictOn(subject);
    const remains = judgement.findings.some((finding) => cured.has(`${causeKey(finding)} ${finding.direction}`));
    if ((user === owner && remains) || isWorse(judgement, user.judgement)) return undefined;
    outcome.push({ subject, judgement });
  }
  return outcome;
}

/** A sink's finding that comes to light was there before, behind the one that was fixed. */
function isWorse(after: Judged["judgement"], before: Judged["judgement"]): boolean {
  if (after.verdict !== before.verdict && after.verdict !== "compatible") return true;
  const known = new Set(before.findings.map(causeKey));
  return after.findings.some(
    (finding) =>
      finding.severity !== "info" && !known.has(causeKey(finding)) && !sinkRules.some(({ id }) => id === finding.rule),
  );
}

function causeKey({ rule, path }: Finding): string {
  return `${rule} ${path}`;
}
