import { checkConsumer } from "../../compat/consumers/index.js";
import { consumerRules } from "../../compat/consumers/rules.js";
import type { Diagnostic } from "../../compat/diagnostic.js";
import { withinLimits } from "../../compat/limits.js";
import { schemaRules } from "../../compat/schema-rules.js";
import { SchemaVersion } from "../../project/version.js";
import { groupBy, once } from "../../text/collections.js";
import { fileStart } from "../../text/source.js";
import type { CheckTarget, ConsumerImpact, ConsumerStatus, TargetConsumer } from "../targets/target.js";
import { buildInUse, createInUseBuilder, type InUseBuilder } from "./in-use.js";
import { withoutPrivateText } from "./private-imports.js";

export interface ConsumerResult {
  readonly diagnostics: readonly Diagnostic[];
  /** It says what happens to each consumer, whatever the config turns off or waives. */
  readonly consumers: readonly ConsumerStatus[];
}

type Producer = Pick<CheckTarget, "settings" | "consumers">;

/** Asks whether each named consumer can read what `current` writes. `former` is the version that it replaces. */
export function checkConsumers(producer: Producer, current: SchemaVersion, former?: SchemaVersion): ConsumerResult {
  const { dialect } = producer.settings;
  const buildFormer = once(() =>
    former?.format === current.format ? buildInUse(former, current, dialect).schema : undefined,
  );
  const buildWriter = createInUseBuilder(dialect);
  const checked = (producer.consumers ?? []).map((consumer) => {
    const diagnostics = diagnoseConsumer(consumer, { producer, current, buildWriter, buildFormer });
    const { name, schema } = consumer;
    return { diagnostics, status: { name, schema, impact: weighImpact(diagnostics) } };
  });
  return {
    diagnostics: checked.flatMap(({ diagnostics }) => diagnostics),
    consumers: checked.map(({ status }) => status),
  };
}

interface Writers {
  readonly producer: Producer;
  readonly current: SchemaVersion;
  readonly buildWriter: InUseBuilder;
  /** The schema that `current` replaces, which is the same for every consumer. */
  readonly buildFormer: () => unknown;
}

function diagnoseConsumer({ name, version, deployed }: TargetConsumer, writers: Writers): Diagnostic[] {
  if (!(version instanceof SchemaVersion)) return [diagnoseUnchecked(name, writers.current, version.message)];
  const found = read(name, version, writers);
  if (!deployed || found.some(isUnreadable)) return found;
  // Until the consumer is deployed again, its earlier schema is the one that reads.
  const byPath = groupBy(read(name, deployed, writers).filter(isUnreadable), ({ path }) => path);
  const untilDeployed = [...byPath.values()].flatMap((all) => all.slice(0, 1));
  return [
    ...found,
    ...untilDeployed.map(({ span, path, message, sides }) => ({
      rule: consumerRules.deployFirst,
      consumer: name,
      span,
      path,
      sides,
      message: `This change updates ${name}, but until that is deployed: ${message}`,
      fix: `Deploy ${name} before any producer.`,
    })),
  ];
}

function read(consumer: string, version: SchemaVersion, writers: Writers): Diagnostic[] {
  const { producer, current, buildWriter, buildFormer } = writers;
  const { dialect } = producer.settings;
  const { file } = current.schema;
  const [reader, writer] = [buildInUse(version, current, dialect), buildWriter(current, version)];
  const unbuilt = [reader, writer].find(({ schema }) => schema === undefined);
  const format = current.project.parseCache.format(current.format);
  const ask = (): Diagnostic[] =>
    checkConsumer({
      format,
      dialect,
      consumer,
      file,
      asker: "producer",
      reader: reader.schema,
      writer: writer.schema,
      formerWriter: buildFormer(),
    });
  const giveUp = (cause: Diagnostic | undefined): Diagnostic[] => [
    diagnoseUnchecked(consumer, current, `The consumer ${consumer} was not checked. ${cause?.message}`),
  ];
  const found = unbuilt ? giveUp(unbuilt.diagnostics[0]) : withinLimits(file, ask, giveUp);
  return [...withoutPrivateText(found, current, version)];
}

function diagnoseUnchecked(consumer: string, { schema }: SchemaVersion, message: string): Diagnostic {
  return { rule: schemaRules.searchCutShort, span: fileStart(schema.file.source), consumer, message };
}

function isUnreadable({ rule }: Diagnostic): boolean {
  return rule === consumerRules.cannotRead;
}

function weighImpact(diagnostics: readonly Diagnostic[]): ConsumerImpact {
  const has = (wanted: Diagnostic["rule"]): boolean =>
    diagnostics.some(({ rule, severity }) => rule === wanted && severity !== "info");
  if (has(consumerRules.cannotRead) || has(consumerRules.deployFirst)) return "deploy-first";
  if (has(schemaRules.searchCutShort)) return "unknown";
  return has(consumerRules.readsFallback) ? "fallback" : "none";
}
