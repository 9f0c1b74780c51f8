import { type Diagnostic, isBreaking } from "../compat/diagnostic.js";
import type { Dialect, DialectName } from "../compat/dialect.js";
import type { BuildResult, PrintOptions, Validation } from "../compat/format.js";
import { withinLimits } from "../compat/limits.js";
import { schemaRules } from "../compat/schema-rules.js";
import type { FormatName } from "../formats/index.js";
import { fileStart } from "../text/source.js";
import { advisePayloadRoot, describeUnsupported } from "./discovery/look-alikes.js";
import { readOptions, type SchemaFile } from "./discovery/schema-file.js";
import type { ProjectFile, Snapshot } from "./files/snapshot.js";
import type { Linked, Linker } from "./imports/linker.js";
import type { Project } from "./project.js";
import { resolveDialect } from "./settings.js";

/** One version of a schema: a file, and its imports as they were at that time. */
export class SchemaVersion {
  private cachedLinked: Linked | undefined;

  constructor(
    readonly project: Project,
    readonly snapshot: Snapshot,
    readonly schema: SchemaFile,
    /** Where the version comes from: "git main (3f2a9c1)", "old/order.avsc". */
    readonly label: string,
    /** For a version in a registry: the dialect that it is known to have. */
    readonly knownDialect?: DialectName,
  ) {}

  get format(): FormatName {
    return this.schema.format;
  }

  get linked(): Linked {
    this.cachedLinked ??= this.linkWith(this.project.linker(this.snapshot));
    return this.cachedLinked;
  }

  linkWith(linker: Linker): Linked {
    const { file, unrecognised } = this.schema;
    return unrecognised
      ? { files: [file], unit: undefined, unresolved: [], diagnostics: [diagnoseUnrecognised(file)] }
      : linker.link(file, this.format, readOptions(this.schema));
  }

  /** The dialect in which the version is built and printed, unless a check names another. */
  private get dialect(): Dialect {
    return resolveDialect(this.project.config, this.project.options, this.knownDialect);
  }

  build(validation: Validation, dialect = this.dialect): BuildResult<unknown> {
    const { unit, diagnostics } = this.linked;
    return unit ? this.project.parseCache.format(this.format).build(unit, validation, dialect) : { diagnostics };
  }

  /** The text that is sent to a registry. A file that cannot be parsed or linked is given as it is. */
  print(options?: PrintOptions): string {
    const { unit } = this.linked;
    return unit
      ? this.project.parseCache.format(this.format).print(unit, { dialect: this.dialect, ...options })
      : this.schema.file.source.text;
  }
}

function diagnoseUnrecognised({ source }: ProjectFile): Diagnostic {
  return {
    rule: schemaRules.unjudgeable,
    span: fileStart(source),
    message: describeUnsupported(source),
    fix:
      advisePayloadRoot(source) ??
      'If it is a schema after all, give it a "format" in its entry of the config. Otherwise keep each schema in a file of its own.',
  };
}

export function isUnjudgeable({ rule }: Diagnostic): boolean {
  return rule === schemaRules.unjudgeable;
}

/** The diagnostic that best explains why a version could not be built. */
export function mainDiagnostic(diagnostics: readonly Diagnostic[]): Diagnostic | undefined {
  return diagnostics.find(isBreaking) ?? diagnostics.find(isUnjudgeable);
}

/** A version's own file and its imports. Empty for a version that hits a limit, which the comparison reports. */
export function linkedFiles(version: SchemaVersion | undefined): readonly ProjectFile[] {
  if (!version) return [];
  const files = (): readonly ProjectFile[] => version.linked.files;
  return withinLimits(version.schema.file, files, () => []);
}
