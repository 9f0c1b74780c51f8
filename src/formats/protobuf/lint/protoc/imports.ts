import { ROOT_PATH } from "../../../../compat/outline.js";
import { groupBy, groupByEach } from "../../../../text/collections.js";
import type { ProtoFile } from "../../schema/syntax-tree.js";
import type { Compilation } from "./compilation.js";
import { findOption, isOptionOn, type Refusal, refuse } from "./refusal.js";
import { remove } from "./repairs.js";

/** The path of a finding about one import, or about its absence. */
export function toImportPath(file: string): string {
  return `import ${file}`;
}

export function* checkImports(compilation: Compilation): Iterable<Refusal> {
  const { root } = compilation;
  const importers = listImporters(compilation);
  for (const [name, copies] of groupBy(root.imports, (each) => each.name)) {
    // A public import does all that a plain one does.
    const kept = copies.find(({ isPublic }) => isPublic) ?? copies[0];
    if (!kept) continue;
    const place = { path: toImportPath(name), span: kept.span };
    for (const { span } of copies.filter((each) => each !== kept)) {
      yield refuse({ ...place, span }, `${name} is imported twice, which protoc refuses.`, "Remove one.", remove(span));
    }
    if (/\\|(^|\/)\.{0,2}(\/|$)/.test(name)) {
      const message = `protoc cannot import ${name}: it takes no path that is absolute, or has ".", "..", "//" or a backslash.`;
      yield refuse(place, message, "Give the path from a folder that protoc is told of with -I.");
    }
    const file = compilation.findImport(root, kept);
    if (file && importers.has(file)) {
      const message = `The import of ${name} leads back to this file, and protoc allows no cycle.`;
      yield refuse(place, message, "Move what the files share into a file of its own.");
    } else if (file && isLite(file) && !isLite(root)) {
      const message = `${name} has optimize_for = LITE_RUNTIME, so protoc lets only a file with that option import it.`;
      yield refuse(place, message, "Set the option in both files, or in neither.");
    }
  }
  yield* checkLiteServices(root);
}

export function isLite(file: ProtoFile): boolean {
  return findOption(file, "optimize_for")?.value === "LITE_RUNTIME";
}

/** The root, and the files that import it, directly or not. */
function listImporters(compilation: Compilation): ReadonlySet<ProtoFile> {
  const byImport = groupByEach(compilation.imported.keys(), (file) =>
    file.imports.map((each) => compilation.findImport(file, each)),
  );
  const importers = new Set([compilation.root]);
  for (const file of importers) for (const importer of byImport.get(file) ?? []) importers.add(importer);
  return importers;
}

function* checkLiteServices(root: ProtoFile): Iterable<Refusal> {
  const option = ["cc_generic_services", "java_generic_services"].find((name) => isOptionOn(root, name));
  const [service] = root.services;
  if (!option || !service || !isLite(root)) return;
  const message = `protoc allows no service in a file that has both ${option} and optimize_for = LITE_RUNTIME.`;
  yield refuse({ path: ROOT_PATH, span: service.name }, message, `Remove ${option}.`);
}
