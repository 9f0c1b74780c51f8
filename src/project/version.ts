import { type Diagnostic, isBreaking } from "../compat/diagnostic.js";
import type { BuildResult, Validation } from "../compat/format.js";
import { schemaRules } from "../compat/schema-rules.js";
import type { FormatName } from "../formats/index.js";
import type { SchemaFile } from "./discovery/discovery.js";
import type { Snapshot } from "./files/snapshot.js";
import type { Linked } from "./imports/linker.js";
import type { Project } from "./project.js";

/** One version of a schema: a file, and its imports as they were at that time. */
export class SchemaVersion {
  private cachedLinked: Linked | undefined;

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
    this.cachedLinked ??= this.project.linker(this.snapshot).link(this.schema.file, this.format);
    return this.cachedLinked;
  }

  build(validation: Validation): BuildResult<unknown> {
    const { unit, diagnostics } = this.linked;
    return unit ? this.project.parseCache.format(this.format).build(unit, validation) : { diagnostics };
  }
}

export function isUnjudgeable({ rule }: Diagnostic): boolean {
  return rule === schemaRules.unjudgeable;
}

/** The diagnostic that best explains why a version could not be built. */
export function mainDiagnostic(diagnostics: readonly Diagnostic[]): Diagnostic | undefined {
  return diagnostics.find(isBreaking) ?? diagnostics.find(isUnjudgeable);
}
