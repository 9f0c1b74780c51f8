// Enforces the layout of src/ that docs/architecture.md describes. Biome finds cycles between files, but knows nothing
// of layers or folders. Imports of types and `import()` count like any other.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";

/** Each layer may import those after it. */
const LAYERS = [
  "cli",
  "report",
  "commands",
  "messages",
  "check",
  "connect",
  "project",
  "registry",
  "formats",
  "compat",
  "text",
];
const FORMAT_SUBFOLDERS = ["codec", "examples", "infer", "lint", "risks", "sample", "schema", "verdict"];

const root = process.argv[2] ?? "src";
const files = readdirSync(root, { recursive: true })
  .map((name) => name.replaceAll("\\", "/"))
  .filter((name) => /\.tsx?$/.test(name))
  .sort()
  .map((path) => ({ path, text: readFileSync(`${root}/${path}`, "utf8") }));

const imports = files.flatMap(({ path, text }) =>
  [...text.matchAll(/\b(?:from|import)\s*\(?\s*"(\.\.?\/[^"]+)"/g)]
    .map((match) => ({ from: path, to: posix.join(posix.dirname(path), match[1]), at: locate(path, text, match) }))
    .filter(({ to }) => !to.startsWith("../")),
);

function locate(path, text, match) {
  return `${root}/${path}:${text.slice(0, match.index).split("\n").length}`;
}

function* layerViolations() {
  // The library's entry point stands above every layer.
  const rank = (path) => (path.includes("/") ? LAYERS.indexOf(path.split("/")[0]) : -1);
  for (const { path } of files) {
    if (rank(path) === -1 && path !== "index.ts") yield `${root}/${path} is in no layer. Move it into one.`;
  }
  for (const { from, to, at } of imports) {
    if (rank(to) < rank(from)) yield `${at} imports ${to}, from a higher layer. Imports run ${LAYERS.join(" → ")}.`;
  }
}

/**
 * Among the children of each folder, a subfolder counts as one node with all that it holds, and the folder's own files
 * as another. An import is an edge between two such nodes, in the deepest folder that holds both of its ends.
 */
function* folderCycles() {
  const edges = new Map();
  for (const each of imports) {
    const [from, to] = [each.from, each.to].map((path) => path.split("/").slice(0, -1));
    const fork = [...from, ""].findIndex((name, depth) => name !== to[depth]);
    const [source, target] = [from, to].map((names) =>
      names.length > fork ? names.slice(0, fork + 1) : [...names, "*"],
    );
    const [node, next] = [source.join("/"), target.join("/")];
    if (node !== next) edges.set(node, new Map(edges.get(node)).set(next, each));
  }
  const finished = new Set();
  function* visit(node, trail) {
    const start = trail.findIndex((step) => step.node === node);
    if (start !== -1) {
      const steps = trail.slice(start).map(({ edge }) => `\n  ${edge.at} imports ${edge.to}`);
      yield `Folders import each other. Move what they share into a folder of its own:${steps.join("")}`;
    } else if (!finished.has(node)) {
      for (const [next, edge] of edges.get(node) ?? []) yield* visit(next, [...trail, { node, edge }]);
      finished.add(node);
    }
  }
  for (const node of edges.keys()) yield* visit(node, []);
}

function* formatLayouts() {
  const formats = files.flatMap(({ path }) => /^formats\/(?!shared\/|dialects\/)[^/]+(?=\/)/.exec(path) ?? []);
  for (const folder of new Set(formats)) {
    const entries = readdirSync(`${root}/${folder}`, { withFileTypes: true });
    const subfolders = entries.filter((entry) => entry.isDirectory()).map(({ name }) => name);
    if (`${subfolders.sort()}` !== `${FORMAT_SUBFOLDERS}`)
      yield `${root}/${folder} must have exactly the subfolders ${FORMAT_SUBFOLDERS.join(", ")}.`;
  }
}

/** `format === "json"` is also how cli/ and report/ test the flag `--format json`, which is no schema format. */
function* formatNameTests() {
  const anyFormat = /(?:[=!]==?|\bcase) "(?:avro|protobuf)"|"(?:avro|protobuf)" [=!]==?/g;
  const jsonSchema = /[fF]ormat [=!]==? "json"/g;
  for (const { path, text } of files.filter(({ path }) => !/^formats\/(?!shared\/)[^/]+\//.test(path))) {
    const patterns = /^(cli|report)\//.test(path) ? [anyFormat] : [anyFormat, jsonSchema];
    for (const match of patterns.flatMap((pattern) => [...text.matchAll(pattern)]))
      yield `${locate(path, text, match)} tests a format's name. Ask its manifest, Format or Codec for the property.`;
  }
}

function* missingOverviews() {
  const texts = new Map(files.map(({ path, text }) => [path, text]));
  for (const folder of new Set(files.map(({ path }) => posix.dirname(path)))) {
    const entries = ["index.ts", "index.tsx", `${posix.basename(folder)}.ts`].map((name) => posix.join(folder, name));
    if (!entries.some((path) => texts.get(path)?.startsWith("//")) && !existsSync(`${root}/${folder}/README.md`))
      yield `${posix.join(root, folder)} has no overview. Open its index.ts with a // comment on its job, or add a README.md.`;
  }
}

const checks = [layerViolations, folderCycles, formatLayouts, formatNameTests, missingOverviews];
const problems = checks.flatMap((check) => [...check()]);
for (const problem of problems) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;
