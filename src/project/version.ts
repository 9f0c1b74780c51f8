import { isBreaking, type Problem } from "../compat/finding.js";
import type { Built, Validation } from "../compat/format.js";
import { problemFrom, schemaRules } from "../compat/schema-rules.js";
import type { FormatName } from "../formats/index.js";
import { startOf } from "../text/source.js";
import { TextError } from "../text/text-error.js";
import type { SchemaFile } from "./catalog.js";
import type { Snapshot } from "./files/snapshot.js";
import type { Linked } from "./imports/linker.js";
import type { Project } from "./project.js";

/** One version of a schema: a file, and its imports as they were at that time. */
export class Version {
  private closure: Linked | undefined;

  constructor(
    readonly project: Project,
    readonly snapshot: Snapshot,
    readonly schema: SchemaFile,
    /** Where the version comes from: "git main (3f2a9c1)", "old/order.avsc". */
    readonly label: string,
  ) {}

  get format(): FormatName {
    return this.schema.format;
  }

  get linked(): Linked {
    this.closure ??= this.project.linker(this.snapshot).link(this.schema.file, this.format);
    return this.closure;
  }

  build(validation: Validation): Built<unknown> {
    const { unit, problems } = this.linked;
    return unit ? this.project.library.format(this.format).build(unit, validation) : { problems };
  }
}

export function isUnjudgeable({ rule }: Problem): boolean {
  return rule === schemaRules.unjudgeable;
}

/** The reason to give for a version that could not be built. */
export function mainProblem(problems: readonly Problem[]): Problem | undefined {
  return problems.find(isBreaking) ?? problems.find(isUnjudgeable);
}

/** Makes a problem of a limit that one schema ran into, so that the other schemas are still judged. */
export function withinLimits<T>(schema: SchemaFile, work: () => T, otherwise: (problem: Problem) => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof TextError) return otherwise(problemFrom(error));
    if (!(error instanceof RangeError && /call stack/.test(error.message))) throw error;
    const message = "The schema's types refer to each other in a chain too long to follow.";
    return otherwise({ rule: schemaRules.unjudgeable, span: startOf(schema.file.source), message });
  }
}
