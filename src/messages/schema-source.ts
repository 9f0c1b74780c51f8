import { bundleOf } from "../compat/bundle.js";
import { SchemaproofError } from "../errors.js";
import type { BundledSchema } from "../formats/codecs.js";
import { statOf } from "../project/files/disk.js";
import { versionOnDisk } from "../project/operands.js";
import { namedPath } from "../project/paths.js";
import { placeOf } from "../project/place.js";
import { Project } from "../project/project.js";
import { mainProblem } from "../project/version.js";
import type { Registry, SchemaText } from "../registry/registry.js";
import { MissingReference, Resolver } from "../registry/resolve.js";
import { once } from "../text/collections.js";
import { TextError } from "../text/text-error.js";
import type { MessageOptions } from "./options.js";
import { type Definition, INLINE, type SchemaKey } from "./schemas.js";

/** Finds schemas in files and in the registry. Neither the project nor the registry is opened before it is needed. */
export class SchemaSource {
  readonly project = once(() => Project.open(this.options));
  private opened: Promise<{ registry: Registry; resolver: Resolver }> | undefined;

  constructor(private readonly options: MessageOptions) {}

  /** A file with its imports. */
  async file(name: string): Promise<BundledSchema> {
    const project = this.project();
    const stats = statOf(namedPath(project.cwd, name));
    if (!stats || stats.isDirectory()) {
      throw new SchemaproofError(`${name} ${stats ? "is a folder" : "does not exist"}.`, {
        fix: "Name the file of a schema.",
      });
    }
    const { format, linked } = await this.compiling(
      versionOnDisk(project, name).then(({ format, linked }) => ({ format, linked })),
    );
    if (linked.unit) return { format, bundle: bundleOf(linked.unit) };
    const problem = mainProblem(linked.problems) ?? linked.problems[0];
    throw new SchemaproofError(
      problem?.message ?? `${name} cannot be read.`,
      problem && { fix: problem.fix, place: placeOf(problem.span, project.cwd) },
    );
  }

  /** Gives the fault of a schema as an error with its place. */
  async compiling<T>(work: Promise<T>): Promise<T> {
    try {
      return await work;
    } catch (error) {
      if (!(error instanceof TextError)) throw error;
      throw new SchemaproofError(error.message, { fix: error.fix, place: placeOf(error.span, this.project().cwd) });
    }
  }

  /** A registry that gives no answer throws, and so ends the run. One that has no such schema costs only its messages. */
  async definitionOf(key: SchemaKey): Promise<Definition> {
    if (typeof key === "string" && key.startsWith(INLINE)) {
      const source = {
        path: "the container's schema",
        text: key.slice(INLINE.length).replace(/\r\n?/g, "\n"),
        quirks: [],
      };
      return { format: "avro", bundle: [{ source, imports: new Map() }] };
    }
    const registry = await this.registry();
    const isPossible = typeof key === "string" || (key >= 0 && key < 2 ** 31);
    const schema =
      isPossible && (await (typeof key === "string" ? registry.schemaByGuid(key) : registry.schemaById(key)));
    if (!schema) {
      const advice = registry.isRemote ? "" : " Name another with --registry, or a file with --schema.";
      return {
        missing: `The registry ${registry.name} has no schema with the ${typeof key === "string" ? "GUID" : "id"} ${key}.${advice}`,
      };
    }
    return this.bundled(schema, `schema ${key}`).catch((error: unknown) => {
      if (error instanceof MissingReference) return { missing: error.message.replace(/^s/, "S") };
      throw error;
    });
  }

  /** As `orders-value@3`. They only label a report, so a registry that will not tell costs nothing. */
  async versionsWithId(id: SchemaKey): Promise<string[]> {
    if (typeof id === "string" || !this.opened) return [];
    const found = await (await this.registry()).versionsWithId(id).catch((error: unknown) => {
      if (error instanceof SchemaproofError) return [];
      throw error;
    });
    return found.map(({ subject, version }) => `${subject}@${version}`);
  }

  async bundled(schema: SchemaText, label: string): Promise<BundledSchema> {
    return { format: schema.format, bundle: await (await this.open()).resolver.bundle(schema, label) };
  }

  async registry(): Promise<Registry> {
    return (await this.open()).registry;
  }

  async close(): Promise<void> {
    await (await this.opened?.catch(() => undefined))?.registry.close();
  }

  private open(): Promise<{ registry: Registry; resolver: Resolver }> {
    this.opened ??= import("../project/registry/open.js")
      .then(({ openRegistry }) => openRegistry(this.project()))
      .then((registry) => ({ registry, resolver: new Resolver(registry) }));
    return this.opened;
  }
}
