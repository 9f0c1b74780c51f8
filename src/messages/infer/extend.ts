import { readFileSync } from "node:fs";
import { type Bundle, unitOf } from "../../compat/bundle.js";
import { compareVersions } from "../../compat/compare.js";
import { isAtLeast, isBreaking } from "../../compat/finding.js";
import { harmsOf } from "../../compat/harms.js";
import { directionsOf } from "../../compat/level.js";
import { SchemaproofError } from "../../errors.js";
import type { BundledSchema } from "../../formats/codecs.js";
import { loadFormat, titleOf } from "../../formats/index.js";
import { loadInference } from "../../formats/infer/index.js";
import { pathOf } from "../../formats/wire/faults.js";
import { Writer } from "../../formats/wire/writer.js";
import { savedTextOf } from "../../project/fix/saved-text.js";
import { replaceFiles } from "../../project/fix/write.js";
import { versionOnDisk } from "../../project/operands.js";
import { type Settings, settingsFor } from "../../project/settings.js";
import { groupBy } from "../../text/collections.js";
import { type Replacement, replaceIn } from "../../text/replace.js";
import type { Source } from "../../text/source.js";
import { misfitIn } from "../json-value.js";
import { SchemaSource } from "../schema-source.js";
import { type Target, targetOf } from "../target.js";
import type { InferOptions, InferReport } from "./options.js";
import { eachValue, type Value } from "./values.js";

/** So many of the refused samples are kept, to try the grown schema on; and as many again that cannot be mended. */
const MOST_KEPT = 10_000;

/** Grows a schema to take the samples. The result is given only if it is valid, compatible, and takes them. */
export async function extendSchema(file: string, options: InferOptions): Promise<InferReport> {
  const schemas = new SchemaSource(options);
  const [current, project] = [await schemas.file(file), schemas.project()];
  const version = await versionOnDisk(project, file);
  const { format } = current;
  const { source } = version.schema.file;
  checkOptions(file, source, current, options);
  const { type } = await targetOf(current, schemas, options);
  const message = type.fullName;
  const before = version.build("stored").schema;
  if (before === undefined)
    throw new SchemaproofError(`${file} is not a valid schema.`, { fix: `Run schemas check-compat ${file}.` });

  const notes = new Set<string>();
  const growth = (await loadInference(format)).grow(before, { message, tell: (note) => void notes.add(note) });
  const kept: Value[] = [];
  let refused = 0;
  const read = await eachValue(options, (sample) => {
    if (!misfitIn(sample.value, type, new Writer())) return;
    refused++;
    if (kept.length < (growth.cover(sample.value) ? MOST_KEPT : 2 * MOST_KEPT)) kept.push(sample);
  });

  const all = refused > 0 ? growth.edits() : [];
  const edits = all.filter(({ span }) => span.source.path === source.path);
  const schema = replaceIn(source.text, edits);
  const grown = { format, bundle: withRootText(current.bundle, schema) };
  const imports = new Set(all.map(({ span }) => span.source.path).filter((path) => path !== source.path));
  const obstacles = [
    ...[...imports].map(
      (path) => `A type in ${project.show(path)} would have to grow. Only the file that is named is edited.`,
    ),
    ...(refused > 0
      ? await obstaclesIn(grown, before, kept, settingsFor(version.schema, project.config, options), () =>
          targetOf(grown, schemas, { message }),
        )
      : []),
  ];
  const counts = { format, ...read, refused, notes: [...notes], obstacles };
  if (obstacles.length > 0) return counts;
  if (options.write && refused > 0) save(file, source, edits);
  return { ...counts, schema };
}

function checkOptions(
  file: string,
  { quirks }: Source,
  { format }: BundledSchema,
  { to, name, namespace }: InferOptions,
): void {
  const fix = "Leave that flag out: a schema that grows keeps its format and its names.";
  if (to && to !== format) throw new SchemaproofError(`${file} is ${titleOf(format)}, but --to is ${to}.`, { fix });
  if (name ?? namespace)
    throw new SchemaproofError(`--${name ? "name" : "namespace"} does not go with --extend.`, { fix });
  if (quirks.includes("yaml") || quirks.includes("registry-reply")) {
    const what = quirks.includes("yaml") ? "YAML" : "a registry's reply";
    throw new SchemaproofError(`${file} is ${what}, which --extend does not edit.`, {
      fix: "Save the schema itself, as JSON or as .proto.",
    });
  }
}

function withRootText(bundle: Bundle, text: string): Bundle {
  return bundle.map((file, at) => (at < bundle.length - 1 ? file : { ...file, source: { ...file.source, text } }));
}

async function obstaclesIn(
  grown: BundledSchema,
  before: unknown,
  samples: readonly Value[],
  settings: Settings,
  compile: () => Promise<Target>,
): Promise<string[]> {
  const format = await loadFormat(grown.format);
  const { schema: after, problems } = format.build(unitOf(format, grown.bundle), "new");
  if (after === undefined)
    return problems.filter(isBreaking).map((problem) => `The schema would not be valid: ${problem.message}`);

  const comparison = { format, before, after, ...settings };
  const directions = directionsOf(settings.level);
  const refusals = directions.flatMap((direction) => compareVersions(comparison, direction)).filter(isBreaking);
  const harms = harmsOf(comparison, { directions, older: [], consumers: [], refusals, isOff: () => false });
  const conflicts = [...refusals, ...harms].filter(({ rule }) => isAtLeast(rule.severity, "risky"));

  const { type } = await compile();
  const misfits = samples.flatMap((sample) => {
    const misfit = misfitIn(sample.value, type, new Writer());
    return misfit ? { ...sample, misfit } : [];
  });
  const byPlace = groupBy(misfits, ({ misfit }) => misfit.steps.filter((step) => typeof step === "string").join("."));
  return [
    ...[...byPlace.values()].flatMap(([first]) => {
      if (!first) return [];
      const { file, line, message: nth } = first.position;
      const where = `${file}${line ? `, line ${line}` : nth ? `, message ${nth}` : ""}`;
      return `${where}: ${pathOf(type.name, first.misfit.steps)}: ${first.misfit.message} No compatible edit takes that.`;
    }),
    ...conflicts.map(
      (conflict) => `The edit that the samples need is not safe under ${settings.level}: ${conflict.message}`,
    ),
  ];
}

function save(file: string, source: Source, edits: readonly Replacement[]): void {
  const saved = savedTextOf(readFileSync(source.path), source);
  const mark = saved?.text.startsWith("\ufeff") ? "\ufeff" : "";
  const bytes = saved?.encode(mark + replaceIn(saved.text.slice(mark.length), edits));
  if (!bytes) {
    throw new SchemaproofError(`${file} changed during the run, or its encoding cannot hold the new text.`, {
      fix: "Save it as UTF-8, and run this again.",
    });
  }
  replaceFiles([{ path: source.path, file, bytes }]);
}
