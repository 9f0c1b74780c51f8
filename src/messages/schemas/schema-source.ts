import { toBundle } from "../../compat/bundle.js";
import { versionOnDisk } from "../../connect/named-version.js";
import { loadFormatForMessages } from "../../formats/codecs.js";
import { tryStat } from "../../project/files/disk.js";
import { namedPath } from "../../project/files/paths.js";
import { toPlace } from "../../project/files/place.js";
import { splitRoot } from "../../project/files/split-root.js";
import { ParseCache } from "../../project/imports/parse-cache.js";
import { Project } from "../../project/project.js";
import { mainDiagnostic } from "../../project/version.js";
import { requireNamedInside } from "../../project/workspace.js";
import { pickContract } from "../../registry/contracts/contract.js";
import { once } from "../../text/collections.js";
import { SchemaproofError } from "../../text/errors.js";
import { TextError } from "../../text/text-error.js";
import type { MessageOptions } from "../records/options.js";
import type { ContractSchema } from "../rules/contract-schema.js";
import { readDescriptorSetFile } from "./descriptor-set.js";
import { RegistrySchemas } from "./registry-schemas.js";

/** Where a command finds schemas: the project's files and its registry. Neither is opened before it is needed. */
export class SchemaSource {
  readonly project = once(() => Project.open(this.options));
  readonly registry = new RegistrySchemas(async () =>
    (await import("../../connect/open.js")).openRegistry(this.project()),
  );

  constructor(private readonly options: MessageOptions) {}

  /** Reads `file` or `file#root`, with its imports. The file may be a Protobuf descriptor set. */
  async file(name: string): Promise<ContractSchema> {
    const project = this.project();
    const { path, root } = splitRoot(project.cwd, name);
    const stats = tryStat(namedPath(project.cwd, path));
    if (!stats || stats.isDirectory()) {
      throw new SchemaproofError(`${path} ${stats ? "is a folder" : "does not exist"}.`, {
        fix: "Name the file of a schema.",
      });
    }
    requireNamedInside(project.options, path);
    // A pipe can be read only once, so it cannot be looked at first.
    const choice = { label: path, root, message: this.options.message };
    const set =
      stats.isFile() && (await this.locateErrors(readDescriptorSetFile(namedPath(project.cwd, path), choice)));
    return set ? { ...set, label: name } : this.locateErrors(this.link(name));
  }

  private async link(name: string): Promise<ContractSchema> {
    const version = await versionOnDisk(this.project(), name);
    const { format, project, snapshot, schema } = version;
    const parseCache = new ParseCache(loadFormatForMessages);
    await parseCache.load([format]);
    const linked = version.linkWith(project.createLinker(snapshot, parseCache));
    if (linked.unit) return { format, bundle: toBundle(linked.unit), label: name, ...pickContract(schema.entry) };
    const problem = mainDiagnostic(linked.diagnostics) ?? linked.diagnostics[0];
    throw new SchemaproofError(
      problem?.message ?? `${name} cannot be read.`,
      problem && { fix: problem.fix, place: toPlace(problem.span, project.cwd) },
    );
  }

  /** Turns a `TextError` from `work` into a `SchemaproofError` with the file, line and column. */
  async locateErrors<T>(work: Promise<T>): Promise<T> {
    try {
      return await work;
    } catch (error) {
      if (!(error instanceof TextError)) throw error;
      throw new SchemaproofError(error.message, { fix: error.fix, place: toPlace(error.span, this.project().cwd) });
    }
  }

  close(): Promise<void> {
    return this.registry.close();
  }
}
