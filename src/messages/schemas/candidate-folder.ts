import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { loadCodec } from "../../formats/codecs.js";
import { formatByExtension, isDataFile, mayHoldSeveral } from "../../formats/index.js";
import { operandText } from "../../project/discovery/schema-file.js";
import { readContents } from "../../project/files/disk.js";
import { namedPath } from "../../project/files/paths.js";
import { ProjectFile } from "../../project/files/snapshot.js";
import { requireNamedInside } from "../../project/workspace.js";
import { groupBy } from "../../text/collections.js";
import { SchemaproofError } from "../../text/errors.js";
import { compareText } from "../../text/wording.js";
import type { ContractSchema } from "../rules/contract-schema.js";
import type { CandidateSchemas } from "./candidates.js";
import { listSetFiles } from "./descriptor-set.js";
import type { SchemaSource } from "./schema-source.js";

/** Reads every schema in a folder and below it. `warn` is told of each file that cannot be used. */
export async function readCandidateFolder(
  folder: string,
  source: SchemaSource,
  warn: (text: string) => void,
): Promise<CandidateSchemas> {
  const project = source.project();
  requireNamedInside(project.options, folder);
  const schemas: ContractSchema[] = [];
  const problems: string[] = [];
  const leaveOut =
    (name: string) =>
    (error: unknown): never[] => {
      if (!(error instanceof SchemaproofError)) throw error;
      problems.push(`${name} is left out of the candidates. ${error.message}`);
      return [];
    };
  const files = listSchemaFiles(folder, project.cwd);
  for (const file of files) {
    const names = SET_NAME.test(file)
      ? await listSetRoots(file, files, project.cwd).catch(leaveOut(file))
      : await listRoots(file, source);
    for (const name of names) schemas.push(...(await loadCandidate(name, source).catch(leaveOut(name))));
  }
  if (schemas.length === 0) {
    throw new SchemaproofError(`The folder ${folder} holds no schema that can be used. ${problems[0] ?? ""}`.trim(), {
      fix: "Name the file of a schema, or a folder of .avsc, .avdl, .proto or JSON Schema files.",
    });
  }
  for (const problem of problems) warn(problem);
  // Copies of one schema would tie on every message.
  const copies = groupBy(schemas, ({ bundle }) =>
    JSON.stringify(bundle.map(({ source, options }) => [source.text, options])),
  );
  return { candidates: [...copies.values()].flatMap((same) => same.slice(0, 1)), origin: `in ${folder}` };
}

async function loadCandidate(name: string, source: SchemaSource): Promise<ContractSchema[]> {
  const schema = await source.file(name);
  await source.locateErrors(loadCodec(schema, { encoding: true }));
  return [schema];
}

/** The usual names of descriptor sets. Dumps of messages have some of them too, so the content decides. */
const SET_NAME = /\.(binpb|pb|desc|dsc|fds|protoset|descriptor)(\.gz)?$/;
/** Each file of a set is compiled with the whole set. */
const MAX_SET_FILES = 50;

/** `set#file` for each file of a set, unless the folder has its source, with which it would tie on every message. */
async function listSetRoots(set: string, files: readonly string[], cwd: string): Promise<string[]> {
  const sources = new Set(files.map((file) => basename(file)));
  const names = (await listSetFiles(namedPath(cwd, set), set))?.filter((name) => !sources.has(basename(name))) ?? [];
  if (names.length <= MAX_SET_FILES) return names.map((name) => operandText(set, name));
  throw new SchemaproofError(`It holds more than ${MAX_SET_FILES} files. Give it with --schema and --message.`);
}

/** Git's ignore rules do not apply, since a folder of downloaded schemas is often ignored. Links to folders are not followed. */
function listSchemaFiles(folder: string, cwd: string): string[] {
  try {
    return readdirSync(namedPath(cwd, folder), { withFileTypes: true })
      .filter(({ name }) => !name.startsWith(".") && name !== "node_modules" && name !== "schemas.config.json")
      .sort((a, b) => compareText(a.name, b.name))
      .flatMap((entry) => {
        const path = join(folder, entry.name);
        if (entry.isDirectory()) return listSchemaFiles(path, cwd);
        return formatByExtension(path) || isDataFile(path) || SET_NAME.test(path) ? [path] : [];
      });
  } catch (error) {
    if (error instanceof SchemaproofError || !(error instanceof Error)) throw error;
    throw new SchemaproofError(`The folder ${folder} cannot be read: ${error.message}.`);
  }
}

/** The file's name, or `file#root` for each root of a file that declares several types. */
async function listRoots(file: string, source: SchemaSource): Promise<string[]> {
  const format = formatByExtension(file);
  if (!format || !mayHoldSeveral(file)) return [file];
  const { parseCache, cwd } = source.project();
  const path = namedPath(cwd, file);
  await parseCache.load([format]);
  const { document } = parseCache.parse(
    ProjectFile.lazy(path, () => readContents(path)),
    format,
  );
  return document?.roots?.map((root) => operandText(file, root)) ?? [file];
}
