import { compareSchemas } from "../../compat/compare/index.js";
import { type Diagnostic, isBreaking } from "../../compat/diagnostic.js";
import type { Dialect } from "../../compat/dialect.js";
import type { Format, Validation } from "../../compat/format.js";
import { formatTitle, loadFormat } from "../../formats/index.js";
import { fileStart } from "../../text/source.js";
import { effectivePolicy } from "../config-json.js";
import { checkReservations, type Reservations } from "../contracts/reserved-fields.js";
import { type BuiltSchema, buildBundle, computeGuid, computeTextKey, normalizedReferences } from "../identity.js";
import type { CompatConfig, Refusal, SchemaText, SubjectVersion } from "../registry.js";
import { MissingReference } from "../registry.js";
import { type ReferenceResolver, versionLabel } from "../resolve.js";

/** What findings call a schema that has no version yet. */
const LABEL = "The schema";

type Submission = SchemaText & { readonly subject: string };

/** A refusal together with its diagnostics, which `serve` adds to its reply. */
export interface DetailedRefusal extends Refusal {
  readonly diagnostics: readonly Diagnostic[];
  readonly against?: string;
}

/** A schema that was sent to the embedded registry, built and ready to be compared with stored versions. */
export class Candidate {
  readonly guid: string;

  private constructor(
    /** As it would be stored: the author's own text, unless it is normalised. */
    readonly schema: SchemaText,
    private readonly built: BuiltSchema,
    private readonly format: Format,
    private readonly dialect: Dialect,
  ) {
    this.guid = computeGuid({ ...schema, text: built.reprint() });
  }

  static async read(
    sent: Submission,
    resolver: ReferenceResolver,
    how: { validation: Validation; normalize: boolean; dialect: Dialect },
  ): Promise<Candidate | DetailedRefusal> {
    const format = await loadFormat(sent.format);
    try {
      const built = buildBundle(format, await resolver.bundle(sent, LABEL), how.validation, how.dialect);
      if ("diagnostics" in built)
        return invalid(
          built.diagnostics.map(({ message }) => message),
          built.diagnostics,
        );
      const targets = await resolver.targetsOf(sent, LABEL);
      const references = sent.references.map((each, index) => ({
        ...each,
        version: targets[index]?.[1].version ?? each.version,
      }));
      if (!how.normalize) return new Candidate({ ...sent, references }, built, format, how.dialect);
      const normalized = { ...sent, text: built.reprint(true), references: normalizedReferences(references) };
      return await Candidate.read(normalized, resolver, { ...how, normalize: false });
    } catch (error) {
      if (error instanceof MissingReference) return invalid([error.message]);
      throw error;
    }
  }

  textKey(normalize: boolean): string {
    return computeTextKey(this.built, this.schema.references, normalize);
  }

  /** Whether a version refers to another version of one of this schema's imports, even one that prints alike. */
  isRepointedFrom(stored: SubjectVersion): boolean {
    return stored.references.some(({ subject, version }) =>
      this.schema.references.some((own) => own.subject === subject && own.version !== version),
    );
  }

  /** The refusal, if this schema uses a reserved name or gives one up. */
  checkReservations(reservations: Reservations): DetailedRefusal | undefined {
    const start = fileStart({ path: LABEL, text: this.schema.text, quirks: [] });
    const diagnostics = checkReservations(reservations, this.format.topLevelFields(this.built.model), start);
    if (diagnostics.length === 0) return undefined;
    return {
      accepted: false,
      because: "incompatible",
      reasons: diagnostics.map(({ message }) => message),
      diagnostics,
    };
  }

  /** The refusal, if this schema is incompatible with a stored version. */
  async checkAgainst(
    stored: SubjectVersion,
    buildModel: () => Promise<unknown>,
    config: CompatConfig,
  ): Promise<DetailedRefusal | undefined> {
    const label = versionLabel(stored);
    const refused = (reasons: readonly string[], diagnostics: DetailedRefusal["diagnostics"] = []): DetailedRefusal => {
      return { accepted: false, because: "incompatible", reasons, diagnostics, against: label };
    };
    if (config.level === "NONE") return undefined;
    if (stored.format !== this.schema.format)
      return refused([`${label} is in another format, ${formatTitle(stored.format)}.`]);
    const before = await buildModel();
    if (!before) return refused([`${label} cannot be read, so the schema cannot be held against it.`]);
    const { diagnostics } = compareSchemas({
      format: this.format,
      after: { schema: this.built.model },
      earlier: [{ schema: before }],
      level: config.level,
      policy: effectivePolicy(config),
      dialect: this.dialect,
      keepsDuplicates: true,
    });
    const breaks = diagnostics.filter(isBreaking);
    const reasons = breaks.map(({ message }) => `Against ${label}: ${message}`);
    return breaks.length > 0 ? refused(reasons, breaks) : undefined;
  }
}

export function invalid(reasons: readonly string[], diagnostics: readonly Diagnostic[] = []): DetailedRefusal {
  return { accepted: false, because: "invalid", reasons, diagnostics };
}
