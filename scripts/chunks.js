// Packs the ES modules into which esbuild has split the command, its chunks, into one file. src/cli/launch/ runs only
// those that a command needs. Node's own loader of ES modules takes far longer, and cannot use a bytecode cache.
//
// The file is ASCII. Its first line is a comment with the length of each part, and a part is an array of chunks. Each
// chunk is a function that returns its exports. Those are copied once, so no module may export a variable.
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { Script } from "node:vm";

/**
 * Takes esbuild's result, which must be minified. `entries` are the modules whose loading must be fast, with the one that
 * starts the program first: it becomes the first chunk of the first part.
 */
export function packChunks({ outputFiles, metafile }, entries) {
  refuseExportedVariables(Object.keys(metafile.inputs).filter((path) => path.startsWith("src/")));
  const parts = groupIntoParts(metafile.outputs, entries).map((part) => part.map((path) => `./${basename(path)}`));
  const addresses = new Map(parts.flatMap((names, part) => names.map((name, chunk) => [name, `${part},${chunk}`])));
  const code = new Map(outputFiles.map(({ path, text }) => [`./${basename(path)}`, text]));
  const texts = parts.map((names) => toAscii(`[${names.map((name) => toFunction(code.get(name), addresses))}];\n`));
  // An `import` or `export` of a form that is not rewritten below is a syntax error here, and so fails the build.
  for (const text of texts) new Script(text);
  return `//${texts.map(({ length }) => length)}\n${texts.join("")}`;
}

function refuseExportedVariables(sources) {
  const path = sources.find((each) => /^export (let|var)\b/m.test(readFileSync(each, "utf8")));
  if (path) throw new Error(`${path} exports a variable. Export a function that returns its value.`);
}

/** Each part is read and compiled by itself, so the chunks that the same entries import share one. */
function groupIntoParts(outputs, entries) {
  const importers = new Map();
  for (const entry of entries) {
    const start = Object.keys(outputs).find((path) => outputs[path].entryPoint === entry);
    if (!start) throw new Error(`${entry} is not loaded with import(). Take it off the list in scripts/build.js.`);
    const reached = new Set([start]);
    for (const path of reached) {
      importers.set(path, `${importers.get(path) ?? ""} ${entry}`);
      for (const each of outputs[path].imports) {
        if (each.kind === "import-statement" && !each.external) reached.add(each.path);
      }
    }
  }
  const parts = new Map();
  for (const path of new Set([...importers.keys(), ...Object.keys(outputs)])) {
    const key = importers.get(path) ?? path;
    parts.set(key, [...(parts.get(key) ?? []), path]);
  }
  return [...parts.values()];
}

const STATIC_IMPORT = /\bimport(?:\s*(?:(\{[\w$ ,]*\})|(?:\*\s*as )?([\w$]+) )from)?"([\w./:-]+)";/g;
const DYNAMIC_IMPORT = /\bimport\("([\w./:-]+)"\)/g;
const EXPORTS = /\bexport\{([\w$ ,]*)\};\n$/;
/** How a chunk ends that is one CommonJS library. */
const DEFAULT_EXPORT = /\bexport default ([\w$]+\(\));\n$/;

/** An object without a prototype is a hash table, for which V8 makes no hidden class for each export. */
function toFunction(code, addresses) {
  const load = (path) => (addresses.has(path) ? `loadChunk(${addresses.get(path)})` : undefined);
  const body = code
    .replace(STATIC_IMPORT, (_, names, whole, path) => {
      const loaded = load(path) ?? `require("${path}")`;
      const pattern = names?.replaceAll(" as ", ":") ?? whole;
      return pattern ? `const ${pattern}=${loaded};` : `${loaded};`;
    })
    .replace(DYNAMIC_IMPORT, (_, path) =>
      load(path) ? `Promise.resolve().then(()=>${load(path)})` : `importModule("${path}")`,
    )
    .replace(EXPORTS, (_, names) => `return{__proto__:null,${names.replace(/([\w$]+) as ([\w$]+)/g, "$2:$1")}}`)
    .replace(DEFAULT_EXPORT, "return{default:$1}");
  return `(function(loadChunk,require,__filename,importModule){"use strict";${body}})`;
}

/** esbuild has escaped all other characters already, except in regular expressions. */
function toAscii(code) {
  return code.replace(/[\x80-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
