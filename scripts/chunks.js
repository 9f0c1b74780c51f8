// Packs the ES modules into which esbuild has split the command into one file, from which src/cli/launch/ runs only
// those that a command needs. Node's own loader of ES modules takes far longer, and cannot use a bytecode cache.
//
// The file's first line is a comment with the length of each chunk. A chunk is known by its position, and is a function
// expression, in ASCII, that returns its exports. Those are copied once, so no module may export a variable.
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { Script } from "node:vm";

/** Takes esbuild's result, which must be minified. The file named `entry` becomes chunk 0. */
export function packChunks({ outputFiles, metafile }, entry) {
  refuseExportedVariables(Object.keys(metafile.inputs).filter((path) => path.startsWith("src/")));
  const ordered = outputFiles.toSorted((a, b) => (basename(b.path) === entry) - (basename(a.path) === entry));
  const ids = new Map(ordered.map(({ path }, id) => [`./${basename(path)}`, id]));
  const chunks = ordered.map(({ text }) => toAscii(toFunction(text, ids)));
  // An `import` or `export` of a form that is not rewritten below is a syntax error here, and so fails the build.
  for (const chunk of chunks) new Script(chunk);
  return `//${chunks.map(({ length }) => length)}\n${chunks.join("")}`;
}

function refuseExportedVariables(sources) {
  const path = sources.find((each) => /^export (let|var)\b/m.test(readFileSync(each, "utf8")));
  if (path) throw new Error(`${path} exports a variable. Export a function that returns its value.`);
}

const STATIC_IMPORT = /\bimport(?:\s*(?:(\{[\w$ ,]*\})|(?:\*\s*as )?([\w$]+) )from)?"([\w./:-]+)";/g;
const DYNAMIC_IMPORT = /\bimport\("([\w./:-]+)"\)/g;
const EXPORTS = /\bexport\{([\w$ ,]*)\};\n$/;
/** How a chunk ends that is one CommonJS library. */
const DEFAULT_EXPORT = /\bexport default ([\w$]+\(\));\n$/;

function toFunction(code, ids) {
  const body = code
    .replace(STATIC_IMPORT, (_, names, whole, path) => {
      const loaded = ids.has(path) ? `loadChunk(${ids.get(path)})` : `require("${path}")`;
      const pattern = names?.replaceAll(" as ", ":") ?? whole;
      return pattern ? `const ${pattern}=${loaded};` : `${loaded};`;
    })
    .replace(DYNAMIC_IMPORT, (_, path) =>
      ids.has(path) ? `Promise.resolve(${ids.get(path)}).then(loadChunk)` : `importModule("${path}")`,
    )
    .replace(EXPORTS, (_, names) => `return{${names.replace(/([\w$]+) as ([\w$]+)/g, "$2:$1")}}`)
    .replace(DEFAULT_EXPORT, "return{default:$1}");
  return `(function(loadChunk,require,__filename,importModule){"use strict";${body}});\n`;
}

/** esbuild has escaped all other characters already, except in regular expressions. */
function toAscii(code) {
  return code.replace(/[\x80-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
