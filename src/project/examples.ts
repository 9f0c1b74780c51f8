import { Budget, type Claim, type Evidence, type ExampleFinder, GaveUp } from "../compat/example.js";
import type { Conflict } from "../compat/finding.js";
import { loadExampleFinder } from "../formats/examples.js";
import type { FormatName } from "../formats/index.js";
import { remember } from "../text/collections.js";

/** A conflict, with the two built schemas into which its anchors point. */
export interface Origin {
  readonly format: FormatName;
  readonly before: unknown;
  readonly after: unknown;
  readonly conflict: Pick<Conflict, "rule" | "direction" | "before" | "after">;
}

/** Finds the examples of one schema's findings. Those of one pair of versions share their work and their budget. */
export class Examples {
  private readonly searches = new Map<unknown, Map<unknown, (claim: Claim) => Evidence>>();

  /** A finding has no origin where no two versions were compared. */
  async evidenceFor(origin: Origin | undefined): Promise<Evidence> {
    if (!origin) return { noExample: "this is about the schema itself, and not about any one message" };
    const { rule, direction } = origin.conflict;
    const inRoles = <T>({ before, after }: { readonly before: T; readonly after: T }) =>
      direction === "backward" ? { reader: after, writer: before } : { reader: before, writer: after };

    const finder = await loadExampleFinder(origin.format);
    const pair = inRoles(origin);
    const ofReader = remember(this.searches, pair.reader, () => new Map());
    const search = remember(ofReader, pair.writer, () => bounded(finder, pair));
    return search({ rule, direction, ...inRoles(origin.conflict) });
  }
}

function bounded(finder: ExampleFinder, pair: Parameters<ExampleFinder>[0]): (claim: Claim) => Evidence {
  const budget = new Budget();
  const search = finder(pair, budget);
  return (claim) => {
    try {
      budget.startFinding();
      return search(claim);
    } catch (error) {
      if (error instanceof GaveUp) return { noExample: `none found; ${error.message}` };
      if (!(error instanceof RangeError && /call stack/.test(error.message))) throw error;
      return { noExample: "none found; the schema is nested too deeply" };
    }
  };
}
