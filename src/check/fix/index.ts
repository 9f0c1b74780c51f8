// The planner behind `--fix`. A rule may attach a repair to its diagnostic. The planner applies repairs to the text in
// memory, checks the edited file and its importers again, and keeps only the repairs that remove their diagnostic and
// make nothing worse. It writes no file; commands/fix.ts does.
import { type Diagnostic, effectiveSeverity } from "../../compat/diagnostic.js";
import { sharedEditRules } from "../../compat/edit-risks.js";
import { ROOT_PATH } from "../../compat/outline.js";
import { sinkRules } from "../../compat/sinks.js";
import { groupBy, once } from "../../text/collections.js";
import { applyReplacements, type Replacement } from "../../text/replace.js";
import { type Source, spanKey } from "../../text/source.js";
import { ignoreTextError } from "../../text/text-error.js";
import type { Waivers } from "../findings/waivers.js";
import type { CheckedTarget, TargetResult, Verdict } from "../targets/target.js";
import { checkTarget } from "../verdict/index.js";
import { EditedVersion } from "./edited-version.js";

/** Edits to one file that have been tried, and the diagnostics that they remove. */
export interface FixStep {
  /** The text that the replacements point into: the file's own, or the result of the step before. */
  readonly source: Source;
  readonly replacements: readonly Replacement[];
  readonly diagnostics: readonly Diagnostic[];
}

interface Proposal {
  readonly diagnostic: Diagnostic;
  readonly replacements: readonly Replacement[];
}

/** If a file's proposals fail together, this many are tried one by one. Each try checks its importers again. */
const MAX_SINGLE_TRIES = 40;

const FIXABLE_VERDICTS: readonly Verdict[] = ["compatible", "incompatible", "new"];

export class FixPlanner {
  /** Each target's result with the steps so far applied. */
  private readonly states: { checked: CheckedTarget }[];
  /** For each file, the targets that consist of it or import it. */
  private readonly usersByPath = once(() => {
    const uses = this.states.flatMap((state) =>
      (state.checked.target.current?.linked.files ?? []).map(({ source }) => ({ path: source.path, state })),
    );
    return groupBy(uses, ({ path }) => path);
  });

  constructor(
    all: readonly CheckedTarget[],
    private readonly waivers: Waivers,
  ) {
    this.states = all.filter(({ verdict }) => FIXABLE_VERDICTS.includes(verdict)).map((checked) => ({ checked }));
  }

  /** At most one step for each file. One fix can uncover another, so each call continues from the texts of the last. */
  nextSteps(): FixStep[] {
    const byFile = groupBy(this.states, ({ checked }) => checked.target.schema.path);
    return [...byFile.values()].flatMap((states) => this.planStep(states.map(({ checked }) => checked)) ?? []);
  }

  /** `owners` are the schemas of one file. */
  private planStep(owners: readonly CheckedTarget[]): FixStep | undefined {
    const source = owners.map(editableSource).find(Boolean);
    const proposals = source ? this.propose(owners, source) : [];
    if (!source || proposals.length === 0) return undefined;
    const users = (this.usersByPath().get(source.path) ?? []).map(({ state }) => state);
    const usersBefore = users.map(({ checked }) => checked);

    let [accepted, usersAfter] = [proposals, tryProposals(proposals, source, owners, usersBefore)];
    if (!usersAfter) {
      accepted = [];
      for (const proposal of proposals.length > 1 ? proposals.slice(0, MAX_SINGLE_TRIES) : []) {
        const tried = tryProposals([...accepted, proposal], source, owners, usersBefore);
        if (tried) [accepted, usersAfter] = [[...accepted, proposal], tried];
      }
    }
    if (!usersAfter) return undefined;
    for (const [index, state] of users.entries()) state.checked = usersAfter[index] ?? state.checked;
    const replacements = accepted.flatMap((each) => each.replacements);
    return { source, replacements, diagnostics: accepted.map(({ diagnostic }) => diagnostic) };
  }

  /** One proposal for each field, although a field may have a diagnostic in each direction, and under several schemas. */
  private propose(owners: readonly CheckedTarget[], source: Source): Proposal[] {
    const proposals = new Map<string, Proposal>();
    const edits = new Set<string>();
    const all = owners.flatMap(({ target, diagnostics }) => diagnostics.map((diagnostic) => ({ target, diagnostic })));
    for (const { target, diagnostic } of all) {
      if (!diagnostic.repair || proposals.has(placeKey(diagnostic))) continue;
      if (this.waivers.find(diagnostic, target.subject)?.waived) continue;
      const replacements = diagnostic.repair();
      const editsThisFile = replacements.length > 0 && replacements.every(({ span }) => span.source === source);
      if (!editsThisFile) continue;
      // A type that several roots share can have one cause under several paths, and must be edited only once.
      const edit = JSON.stringify(replacements.map(({ span, text }) => [span.start, span.end, text]));
      proposals.set(placeKey(diagnostic), { diagnostic, replacements: edits.has(edit) ? [] : replacements });
      edits.add(edit);
    }
    return [...proposals.values()];
  }
}

/** A test for the diagnostics that the first round of `--fix` would remove. */
export function findFixable(all: readonly CheckedTarget[], waivers: Waivers): (diagnostic: Diagnostic) => boolean {
  const steps = new FixPlanner(all, waivers).nextSteps();
  const places = new Set(steps.flatMap(({ diagnostics }) => diagnostics.map(placeKey)));
  return (diagnostic) => places.has(placeKey(diagnostic));
}

/** The same for a diagnostic in an imported file, whichever importer reports it. */
function placeKey({ span, path = ROOT_PATH }: Diagnostic): string {
  return `${spanKey(span)} ${path}`;
}

/** `--fix` edits only a file that its author has changed, and never a registry's reply, whose schema is a string. */
function editableSource({ target, diagnostics }: CheckedTarget): Source | undefined {
  const { schema, status, current, previous } = target;
  if (diagnostics.length === 0 || status !== "changed" || schema.file.source.reply) return undefined;
  return previous?.schema.file.hasSameText(schema.file) ? undefined : current?.linked.unit?.root.source;
}

/** Checks the file's users again with the edits applied. Fails if a diagnostic to be fixed remains, or a result is worse. */
function tryProposals(
  proposals: readonly Proposal[],
  source: Source,
  owners: readonly CheckedTarget[],
  users: readonly CheckedTarget[],
): CheckedTarget[] | undefined {
  const replacements = proposals.flatMap((proposal) => proposal.replacements);
  const edited = { ...source, text: applyReplacements(source.text, replacements) };
  const directedKey = (diagnostic: Diagnostic): string => `${causeKey(diagnostic)} ${diagnostic.direction}`;
  const toFix = new Set(proposals.map(({ diagnostic }) => directedKey(diagnostic)));

  const rechecked: CheckedTarget[] = [];
  for (const user of users) {
    const { current, registry, earlier, fixesMustSuit } = user.target;
    const editedVersion = current && ignoreTextError(() => new EditedVersion(current, edited));
    if (!editedVersion) return undefined;
    const target = {
      ...user.target,
      current: editedVersion,
      earlier: fixesMustSuit ?? earlier,
      // The server's verdict was on the text before the edit.
      registry: registry && { ...registry, serverVerdict: undefined },
    };
    const { verdict, diagnostics } = checkTarget(target);
    const remains = owners.includes(user) && diagnostics.some((diagnostic) => toFix.has(directedKey(diagnostic)));
    if (remains || isWorse({ verdict, diagnostics }, user)) return undefined;
    rechecked.push({ target, verdict, diagnostics });
  }
  return rechecked;
}

/** A diagnostic for a sink or a key that appears does not count: it was there before, hidden by the one that was fixed. */
function isWorse(after: TargetResult, before: TargetResult): boolean {
  if (after.verdict !== before.verdict && after.verdict !== "compatible") return true;
  const known = new Set(before.diagnostics.map(causeKey));
  const wasHidden = ({ rule }: Diagnostic): boolean =>
    [...sinkRules, sharedEditRules.keyBytesChanged].some(({ id }) => id === rule.id);
  return after.diagnostics.some(
    (diagnostic) =>
      effectiveSeverity(diagnostic) !== "info" && !known.has(causeKey(diagnostic)) && !wasHidden(diagnostic),
  );
}

/** Has no position in it, since the edits move the text. */
function causeKey({ rule, path = ROOT_PATH, consumer }: Diagnostic): string {
  return `${rule.id} ${path} ${consumer}`;
}
