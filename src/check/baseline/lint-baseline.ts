import { resolveCommit } from "../../project/git/commits.js";
import type { Overrides } from "../../project/options.js";
import type { Project } from "../../project/project.js";
import type { Selection } from "../../project/selection.js";
import { once } from "../../text/collections.js";
import { ignoreErrors } from "../../text/errors.js";
import type { Baseline, CheckTarget } from "../targets/target.js";
import type { BaselineState } from "./baseline.js";
import { loadChangedPins } from "./pinned.js";
import { TargetFinder } from "./target-finder.js";

/** The baseline of `lint`, which holds nothing: each chosen schema is judged by itself, and each file is accounted for. */
export function lintBaseline(project: Project, overrides: Overrides): Baseline {
  const head = once(() =>
    ignoreErrors(() => {
      const git = project.git("lint");
      return git.commit(resolveCommit(git.repository, "HEAD"));
    }),
  );
  const toLintTarget = (target: CheckTarget): CheckTarget => ({
    ...target,
    question: "lint",
    earlier: () => [],
    history: () => [],
    // A schema that has been committed may have producers by now.
    fixesMustSuit: () => (target.current && head()?.has(target.schema.path) ? [target.current] : []),
  });

  async function findTargets(selection: Selection): ReturnType<Baseline["findTargets"]> {
    const isChosen = ({ path }: { readonly path: string }): boolean => selection.isChosen(path);
    const latest: BaselineState = { removed: [], findVersion: () => undefined, mayDiffer: isChosen };
    await selection.load();
    await loadChangedPins(selection, latest);
    const targets = new TargetFinder(selection, { latest, history: () => [] }, overrides).targets();
    return { targets: targets.filter(({ schema }) => isChosen(schema)).map(toLintTarget), warnings: [] };
  }
  return { label: "", before: "unknown", findTargets };
}
