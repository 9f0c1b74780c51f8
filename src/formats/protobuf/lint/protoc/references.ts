import { SCALAR_TYPES } from "../../schema/scalar-types.js";
import { isGroup, type Token } from "../../schema/syntax-tree.js";
import { qualifyName } from "../../schema/type-table.js";
import type { Compilation } from "./compilation.js";
import { toImportPath } from "./imports.js";
import { type Refusal, refuse } from "./refusal.js";
import { replace } from "./repairs.js";
import type { Wanted } from "./symbol-table.js";
import type { FieldSymbol, ProtoSymbol } from "./symbols.js";

/** A place where a declaration names something else. */
export interface Reference {
  readonly name: Token;
  readonly scope: string;
  readonly path: string;
  readonly wanted: Wanted;
}

/** The types that fields, `extend` blocks and methods name must be in sight, and of the right kind. */
export function* checkReferences(compilation: Compilation): Iterable<Refusal> {
  for (const field of compilation.list("field")) {
    const { node, scope, path, extendee } = field;
    const name = node.type.map?.value ?? node.type;
    if (extendee) yield* checkType({ name: extendee, scope, path: extendee.text, wanted: "anything" }, compilation);
    if (isGroup(node) || name.map || SCALAR_TYPES.has(name.text)) continue;
    yield* checkType({ name, scope, path, wanted: "type" }, compilation, listKeywords(field));
  }
  for (const { node, scope, path } of compilation.list("method")) {
    for (const { type, stream } of [node.request, node.response]) {
      yield* checkType({ name: type, scope, path, wanted: "anything" }, compilation, stream ? [] : ["stream"]);
    }
  }
}

/** The words that protoc takes for its own at the start of this field's type. */
function listKeywords({ node, extendee }: FieldSymbol): string[] {
  if (node.type.map) return [];
  if (node.label || extendee) return ["map"];
  return node.oneof
    ? ["map", "option"]
    : ["map", "option", "message", "enum", "oneof", "reserved", "extend", "extensions"];
}

/** Where anything may be found, only a message will do. */
function* checkType(
  reference: Reference,
  compilation: Compilation,
  keywords: readonly string[] = [],
): Iterable<Refusal> {
  const { name, scope, path, wanted } = reference;
  const place = { path, span: name };
  const [first = ""] = name.text.split(".", 1);
  const { found } = compilation.visible.lookUp(name.text, scope, wanted);
  if (SCALAR_TYPES.has(name.text) || name.text.startsWith("map<")) {
    yield refuse(place, `protoc needs a message here, which ${name.text} is not.`, "Name a message.");
  } else if (SCALAR_TYPES.has(first) || first === "group" || keywords.includes(first)) {
    yield spellOut(reference, `protoc reads the start of ${name.text} as the keyword ${first}.`, compilation);
  } else if (!found) {
    yield* explainNotFound(reference, compilation);
  } else if (found.kind !== "message" && (found.kind !== "enum" || wanted !== "type")) {
    const what = found.kind === "map entry" ? "type that it makes for the map" : found.kind;
    const message = `protoc takes ${name.text} for the ${what} ${found.path}, and needs a message${wanted === "type" ? " or an enum" : ""} there.`;
    yield found.kind === "enum" ? refuse(place, message, "Name a message.") : spellOut(reference, message, compilation);
  }
}

/** Says why protoc does not find a name. It yields nothing if the name may be in an import that is missing. */
export function* explainNotFound(reference: Reference, compilation: Compilation): Iterable<Refusal> {
  const { name, scope, path, wanted } = reference;
  const { stoppedAt } = compilation.visible.lookUp(name.text, scope, wanted);
  // A missing file can add to a package, but not to a type.
  if (compilation.lacksImport && (!stoppedAt || stoppedAt.kind === "package")) return;
  const { found } = compilation.everything().lookUp(name.text, scope, wanted);
  const file = found && compilation.getImportPath(found.file);
  if (found && file && found.kind !== "package") {
    const message = `${found.fullName} is in ${file}, which protoc needs this file to import.`;
    yield refuse({ path: toImportPath(file), span: name }, message, `Add import "${file}";`);
  } else if (stoppedAt) {
    yield spellOut(reference, describeDeadEnd(name.text, stoppedAt), compilation);
  } else {
    const suggestion = wanted === "type" ? compilation.schema.types.suggestName(name.text) : "";
    const message = `protoc finds nothing named ${name.text}${path === name.text ? " to extend" : ` for ${path}`}.${suggestion}`;
    yield refuse({ path, span: name }, message, "Correct the name, or import the file that defines it.");
  }
}

function describeDeadEnd(name: string, { kind, fullName, name: first }: ProtoSymbol): string {
  return `protoc does not find ${name}: it takes ${first} for the ${kind} ${fullName}, and looks no further.`;
}

/** The remedy is the full name of the type that the registry has found. */
function spellOut({ name, scope, path }: Reference, message: string, { schema }: Compilation): Refusal {
  const place = { path, span: name };
  const meant = schema.types.find(name.text, scope);
  if (!meant) return refuse(place, message, "Write the full name, with a dot before it.");
  const fullName = `.${qualifyName(meant)}`;
  return refuse(place, message, `Write ${fullName} instead.`, replace(name, fullName));
}
