import { compareVersions } from "../../compat/compare.js";
import { type Conflict, isBreaking, type Problem } from "../../compat/finding.js";
import type { Format, Validation } from "../../compat/format.js";
import { directionsOf } from "../../compat/level.js";
import type { Release } from "../../compat/release.js";
import { loadFormat, titleOf } from "../../formats/index.js";
import { guidOf, normalizedReferences, type Readable, readBundle } from "../identity.js";
import type { Refusal, Rules, SchemaText, SubjectVersion } from "../registry.js";
import { labelOf, MissingReference, type Resolver } from "../resolve.js";

type Submission = SchemaText & { readonly subject: string };

/** A refusal with what its reasons were made from, for a server to pass on. */
export interface Rejection extends Refusal {
  readonly problems: readonly (Problem & Partial<Conflict>)[];
  readonly against?: string;
}

/** A schema that was sent to the embedded registry, read and ready to be held against stored versions. */
export class Candidate {
  readonly guid: string;

  private constructor(
    /** As it would be stored: the author's own text, unless it is normalised. */
    readonly schema: SchemaText,
    private readonly reading: Readable,
    private readonly format: Format,
    private readonly resolver: Resolver,
  ) {
    this.guid = guidOf({ ...schema, text: reading.reprint() });
  }

  static async read(
    sent: Submission,
    resolver: Resolver,
    how: { validation: Validation; normalize: boolean },
  ): Promise<Candidate | Rejection> {
    const format = await loadFormat(sent.format);
    try {
      const reading = readBundle(format, await resolver.bundle(sent, "The schema"), how.validation);
      if ("problems" in reading)
        return invalid(
          reading.problems.map(({ message }) => message),
          reading.problems,
        );
      const targets = await resolver.targetsOf(sent, "The schema");
      const references = sent.references.map((each, index) => ({
        ...each,
        version: targets[index]?.[1].version ?? each.version,
      }));
      if (!how.normalize) return new Candidate({ ...sent, references }, reading, format, resolver);
      const normalized = { ...sent, text: reading.reprint(true), references: normalizedReferences(references) };
      return await Candidate.read(normalized, resolver, { ...how, normalize: false });
    } catch (error) {
      if (error instanceof MissingReference) return invalid([error.message]);
      throw error;
    }
  }

  /** A pulled version has its server's GUID, which need not be the one that its text gets here.
   * `loosely` compares the normalised forms of both. */
  async isSameAs(stored: SubjectVersion, loosely = false): Promise<boolean> {
    if (stored.format !== this.schema.format) return false;
    if (stored.guid === this.guid) return true;
    const other = await this.readStored(stored);
    if (!other) return false;
    const { inlined } = this.format;
    const keyOf = (reading: Readable, { references }: SchemaText, metadata: SchemaText["metadata"]): string =>
      guidOf(
        inlined
          ? { text: inlined(reading.model), references: [], metadata }
          : {
              text: reading.reprint(loosely),
              references: loosely ? normalizedReferences(references) : references,
              metadata,
            },
      );
    const { metadata } = this.schema;
    // Two versions of an import that print alike are still two references.
    const isRepointed = stored.references.some(({ subject, version }) =>
      this.schema.references.some((own) => own.subject === subject && own.version !== version),
    );
    return (
      !isRepointed && keyOf(this.reading, this.schema, metadata) === keyOf(other, stored, metadata && stored.metadata)
    );
  }

  /** Why this cannot follow a stored version; nothing where it can. */
  async rejectionBy(
    stored: SubjectVersion,
    rules: Rules,
    releases: readonly Release[],
  ): Promise<Rejection | undefined> {
    const directions = directionsOf(rules.level);
    const label = labelOf(stored);
    const refused = (reasons: readonly string[], problems: Rejection["problems"] = []): Rejection => {
      return { accepted: false, because: "incompatible", reasons, problems, against: label };
    };
    if (directions.length === 0) return undefined;
    if (stored.format !== this.schema.format)
      return refused([`${label} is in another format, ${titleOf(stored.format)}.`]);
    const before = (await this.readStored(stored))?.model;
    if (!before) return refused([`${label} cannot be read, so the schema cannot be held against it.`]);
    const comparison = {
      format: this.format,
      before,
      after: this.reading.model,
      policy: rules.policy ?? "STRICT",
      releases,
    };
    const conflicts = directions.flatMap((direction) => compareVersions(comparison, direction)).filter(isBreaking);
    const reasons = conflicts.map(({ message }) => `Against ${label}: ${message}`);
    return conflicts.length > 0 ? refused(reasons, conflicts) : undefined;
  }

  private async readStored(stored: SubjectVersion): Promise<Readable | undefined> {
    const reading = readBundle(this.format, await this.resolver.bundle(stored, labelOf(stored)), "stored");
    return "problems" in reading ? undefined : reading;
  }
}

export function invalid(reasons: readonly string[], problems: readonly Problem[] = []): Rejection {
  return { accepted: false, because: "invalid", reasons, problems };
}
