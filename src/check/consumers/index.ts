// Gives each check target its named consumers: the readers that its entry lists under `consumers`. loader.ts finds their
// schemas, in files or in a registry. ../verdict/consumers.ts then asks whether they can read what the target writes.
import type { FormatName } from "../../formats/index.js";
import type { NamedConsumer } from "../../project/config/config.js";
import { namedConsumers } from "../../project/discovery/consumer-files.js";
import type { ProjectFile, Snapshot } from "../../project/files/snapshot.js";
import { inNaturalOrder } from "../../project/files/version-numbers.js";
import { haveSameTexts } from "../../project/imports/linker.js";
import type { Selection } from "../../project/selection.js";
import type { SchemaVersion } from "../../project/version.js";
import { getOrCompute, groupBy } from "../../text/collections.js";
import { findAffectedFiles } from "../baseline/affected-files.js";
import type { CheckTarget, TargetConsumer } from "../targets/target.js";
import { ConsumerLoader, type ConsumerSite } from "./loader.js";

export interface ConsumerOptions {
  /** The project's files before the change, if they are known. */
  readonly before?: Snapshot | undefined;
  /** Set for a config of the baseline, whose consumers the change may have deleted. */
  readonly isFormer?: boolean;
}

type Today = Pick<Selection, "project" | "snapshot">;

/** A changed schema gets all its consumers, and an unchanged one those that the change has added or edited. */
export async function addConsumers(
  selection: Today,
  targets: readonly CheckTarget[],
  options: ConsumerOptions = {},
): Promise<CheckTarget[]> {
  const loader = new ConsumerLoader(selection.project);
  const finder = new ConsumerFinder(selection, loader, options);
  const superseded = findSuperseded(targets);
  const found: CheckTarget[] = [];
  try {
    for (const target of targets) {
      const consumers = superseded.has(target) ? [] : await finder.find(target);
      found.push(consumers.length > 0 ? { ...target, consumers } : target);
    }
  } finally {
    await loader.close();
  }
  return found;
}

/** The unchanged version files that have a successor. Producers no longer write them. */
function findSuperseded(targets: readonly CheckTarget[]): Set<CheckTarget> {
  const versions = targets.filter(({ schema, current }) => schema.versions && current);
  const older = [...groupBy(versions, ({ subject }) => subject).values()].flatMap((files) =>
    files.toSorted((a, b) => inNaturalOrder(a.schema, b.schema)).slice(0, -1),
  );
  return new Set(older.filter(({ status }) => status === "unchanged"));
}

class ConsumerFinder {
  private readonly affectedByFormat = new Map<FormatName, (file: ProjectFile) => boolean>();

  constructor(
    private readonly selection: Today,
    private readonly loader: ConsumerLoader,
    private readonly options: ConsumerOptions,
  ) {}

  async find(target: CheckTarget): Promise<TargetConsumer[]> {
    const { project, snapshot } = this.selection;
    const found: TargetConsumer[] = [];
    const declared = target.current && !target.obstacle ? namedConsumers(target.schema.entry) : [];
    for (const consumer of declared) {
      const today = { project, snapshot, consumer, producer: target.schema };
      const former = this.findFormer(consumer, target);
      const isChanged = this.isChanged(target);
      if (!isChanged && !this.mayDiffer(today, former)) continue;

      const { value: version, error } = await this.loader.load(today);
      const deployed = former && (await this.loader.load(former)).value;
      const isEdited = !version || !deployed || !isSameSchema(version, deployed);
      const { name, schema } = consumer;
      if (version && (isChanged || isEdited))
        found.push({ name, schema, version, deployed: isChanged && isEdited ? deployed : undefined });
      else if (error && !this.options.isFormer) throw error;
      else if (error && isChanged) found.push({ name, schema, version: deployed ?? error });
    }
    return found;
  }

  /** To a registry, a schema is unchanged if any version has its text, though producers may not have written that yet, or for long. */
  private isChanged({ status, schema, registry }: CheckTarget): boolean {
    if (status === "changed" || !registry) return status === "changed";
    const { before } = this.options;
    return (
      registry.latest !== undefined || (before !== undefined && !before.file(schema.path)?.hasSameText(schema.file))
    );
  }

  /** The consumer of the same name as the baseline has it. */
  private findFormer({ name }: NamedConsumer, { schema, previous, registry }: CheckTarget): ConsumerSite | undefined {
    const { before } = this.options;
    if (!before) return undefined;
    const project = this.selection.project.asOf(before);
    const path = (!registry && previous?.schema.path) || schema.path;
    const entries = [path, schema.path].flatMap((each) => project.discovery.entriesFor(each));
    const consumer = entries
      .filter(({ root }) => root === schema.entry?.root)
      .flatMap(namedConsumers)
      .find((each) => each.name === name);
    return consumer && { project, snapshot: before, consumer, producer: schema };
  }

  /** False only if the consumer is as it was. It searches text, so that a project's consumers are not all parsed. */
  private mayDiffer(today: ConsumerSite, former: ConsumerSite | undefined): boolean {
    const { project, snapshot, consumer, producer } = today;
    const place = this.loader.locate(today);
    const file = place.kind === "listed" ? place.file : undefined;
    if (place.kind === "missing") return true;
    if (!this.options.before) return false;
    if (former?.consumer.schema !== consumer.schema || former.project.root !== project.root) return true;
    if (!file) return false;
    const findAffected = (): ((file: ProjectFile) => boolean) =>
      findAffectedFiles(project, producer.format, { before: former.snapshot, after: snapshot });
    return (
      former.snapshot.file(file.path) !== file ||
      getOrCompute(this.affectedByFormat, producer.format, findAffected)(file)
    );
  }
}

function isSameSchema(first: SchemaVersion, second: SchemaVersion): boolean {
  if (first === second) return true;
  return (
    first.schema.root === second.schema.root &&
    first.schema.file.hasSameText(second.schema.file) &&
    haveSameTexts(first.linked, second.linked)
  );
}
