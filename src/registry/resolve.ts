import type { Bundle, BundledFile } from "../compat/bundle.js";
import { SchemaproofError } from "../errors.js";
import { remember } from "../text/collections.js";
import type { Reference, Registry, SchemaText, SubjectVersion } from "./registry.js";
import { seenFrom, splitSubject } from "./subject-names.js";

export class MissingReference extends SchemaproofError {}

/** The subject tells the context that its references are in. */
type Referrer = SchemaText & { readonly subject?: string };

/** Follows references through a registry. Each version is fetched once, however many schemas refer to it. */
export class Resolver {
  private readonly fetched = new Map<string, Promise<SubjectVersion | undefined>>();

  constructor(private readonly registry: Pick<Registry, "name" | "version">) {}

  /** `label` names the schema in errors and findings. Each import's path is its own label, such as "money@3". */
  async bundle(root: Referrer, label: string): Promise<Bundle> {
    const files: BundledFile[] = [];
    const byName = new Map<string, number>();
    const entered = new Set<string>();

    const add = async (schema: Referrer, path: string): Promise<number> => {
      for (const [name, target] of await this.targetsOf(schema, path)) {
        // As in Confluent, the first use of a name wins, even over another version.
        if (entered.has(name)) continue;
        entered.add(name);
        const known = files.findIndex(({ source }) => source.path === labelOf(target));
        byName.set(name, known === -1 ? await add(target, labelOf(target)) : known);
      }
      const source = { path, text: schema.text.replace(/\r\n?/g, "\n"), quirks: [] };
      return files.push({ source, imports: new Map(schema.references.length > 0 ? byName : []) }) - 1;
    };
    await add(root, label);
    return files;
  }

  /** A stored schema may refer to a version that has since been soft-deleted. Version -1 is the latest. */
  fetch({ subject, version }: Pick<Reference, "subject" | "version">): Promise<SubjectVersion | undefined> {
    return remember(this.fetched, labelOf({ subject, version }), async () => {
      if (version !== -1) return this.registry.version(subject, version, { deleted: true });
      const latest = await this.registry.version(subject, "latest");
      if (latest) this.fetched.set(labelOf(latest), Promise.resolve(latest));
      return latest;
    });
  }

  targetsOf({ references, subject = "" }: Referrer, label: string): Promise<[name: string, target: SubjectVersion][]> {
    const { context } = splitSubject(subject);
    return Promise.all(
      references.map(async (reference): Promise<[string, SubjectVersion]> => {
        const found = await this.fetch({ ...reference, subject: seenFrom(context, reference.subject) });
        if (found) return [reference.name, found];
        const message = `${label} refers to ${labelOf(reference)}, which ${this.registry.name} does not hold.`;
        throw new MissingReference(message, { fix: "Register that version, or correct the reference." });
      }),
    );
  }
}

export function labelOf({ subject, version }: Pick<Reference, "subject" | "version">): string {
  return `${subject}@${version === -1 ? "latest" : version}`;
}
