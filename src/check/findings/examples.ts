import type { Diagnostic } from "../../compat/diagnostic.js";
import {
  type ExampleFinder,
  type ExampleRequest,
  type ExampleResult,
  SearchAborted,
  StepBudget,
  withoutRefusalReason,
} from "../../compat/example.js";
import { assignRoles, type ReaderWriter } from "../../compat/rule.js";
import type { FormatName } from "../../formats/index.js";
import { loadExampleFinder } from "../../formats/index.js";
import { getOrCompute } from "../../text/collections.js";

type Search = (request: ExampleRequest) => ExampleResult;

/** Finds the examples for one schema's diagnostics. Those of one reader and writer share a search and its budget. */
export class ExampleSearches {
  private readonly byReaderAndWriter = new Map<unknown, Map<unknown, Search>>();

  constructor(private readonly format: FormatName) {}

  async find({ rule, cause, consumer, direction, sides, isAccepted }: Diagnostic): Promise<ExampleResult> {
    if (!direction || !sides) return { noExample: "this is about the schema itself, and not about any one message" };
    const { reader, writer } = assignRoles(direction, sides);
    const finder = await loadExampleFinder(this.format);
    const byWriter = getOrCompute(this.byReaderAndWriter, reader.schema, () => new Map());
    const search = getOrCompute(byWriter, writer.schema, () =>
      createBoundedSearch(finder, { reader: reader.schema, writer: writer.schema }),
    );
    // A cause keeps the finding's severity: for a breaking one, the searches would explain a registry's refusal.
    const shown = cause ? { ...cause, severity: rule.severity } : rule;
    const result = search({ rule: shown, direction, consumer, reader: reader.anchor, writer: writer.anchor });
    return isAccepted ? withoutRefusalReason(result) : result;
  }
}

function createBoundedSearch(finder: ExampleFinder, schemas: ReaderWriter<unknown>): Search {
  const budget = new StepBudget();
  const search = finder(schemas, budget);
  return (request) => {
    try {
      budget.startFinding();
      return search(request);
    } catch (error) {
      if (error instanceof SearchAborted) return { noExample: `none found; ${error.message}` };
      if (!(error instanceof RangeError && /call stack/.test(error.message))) throw error;
      return { noExample: "none found; the schema is nested too deeply" };
    }
  };
}
