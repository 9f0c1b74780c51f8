import type { Document, Import, ReadOptions } from "../../../compat/format.js";
import { isPointer } from "../../../text/json-pointer.js";
import type { JsonNode } from "../../../text/json-tree.js";
import { fileStart, type Source } from "../../../text/source.js";
import { type Definitions, listIdentities, type Use } from "./definitions.js";
import { type AvroFile, type Declarations, parseFile, readSchema } from "./file.js";
import { parseDefinitionName } from "./names.js";
import { liftPayload } from "./payload.js";
import { matchRoot, unknownRoot } from "./roots.js";
import { isIdl } from "./syntax.js";

export interface AvroDocument extends Document, AvroFile {
  /** The schema is the type that `rootName` names, and not the whole tree. */
  readonly isPicked: boolean;
}

/** Parses a file, and lists the names that it defines and those that it imports. `buildSchema` validates it. */
export function parseDocument(source: Source, readOptions?: ReadOptions): AvroDocument {
  const root = readOptions?.root;
  const whole = parseFile(source);
  const file = isPointer(root) && !isIdl(source) ? readSchema(liftPayload(whole.tree, root)) : whole;
  const picked = root === undefined || file !== whole ? undefined : pickRoot(root, file);
  const schema = file.declarations
    ? describeDeclared(file, file.declarations, picked)
    : describeSchema(file.tree, file.definitions, picked);
  return { source, readOptions, ...file, ...schema };
}

/** Whether the text for a registry is printed from the built types, and is not the file's own JSON. */
export function isPrintedFromTypes({ isPicked, declarations, readOptions }: AvroDocument): boolean {
  return isPicked || declarations !== undefined || readOptions?.stringType !== undefined;
}

type Description = Omit<AvroDocument, keyof AvroFile | "source">;

/** A root that the file does not define may be in one of its imports, which only `buildSchema` sees. */
function pickRoot(root: string, { tree, definitions, defines, declarations }: AvroFile): string {
  const mayBeElsewhere = declarations && (declarations.imports.length > 0 || root === declarations.mainName);
  const fullName = matchRoot(root, definitions) ?? (mayBeElsewhere ? root : undefined);
  if (fullName === undefined) throw unknownRoot(root, defines, fileStart(tree.source));
  return fullName;
}

function describeSchema(tree: JsonNode, definitions: Definitions, picked: string | undefined): Description {
  if (picked === undefined) {
    const rootName = tree.kind === "object" ? parseDefinitionName(tree, "")?.fullName : undefined;
    const imports = importsByName(definitions.uses, definitions);
    return { isPicked: false, imports, rootName, identities: listIdentities(tree, "") };
  }
  const uses = [...definitions.reachableFrom([picked])].flatMap((name) => definitions.usesOf(name));
  const imports = importsByName(uses, definitions);
  return { isPicked: true, imports, rootName: picked, identities: identify(picked, definitions) };
}

function describeDeclared(
  { definitions }: AvroFile,
  declarations: Declarations,
  picked: string | undefined,
): Description {
  const { imports, roots, main, mainName } = declarations;
  const rootName = picked ?? (main ? mainName : roots.length === 1 ? roots[0] : undefined);
  const named = rootName === undefined ? roots.filter((root) => root !== undefined) : [rootName];
  const identities = main && rootName === undefined ? [] : named.flatMap((name) => identify(name, definitions));
  return { isPicked: rootName !== undefined, imports, rootName, identities, roots, isStandalone: true };
}

function identify(fullName: string, { byName }: Definitions): string[] {
  const [definition] = byName.get(fullName) ?? [];
  return definition ? listIdentities(definition.node, definition.enclosing) : [fullName];
}

/** One import for each name that is used here and defined elsewhere. */
function importsByName(uses: readonly Use[], definitions: Definitions): Import[] {
  const imports = new Map<string, Import>();
  for (const { fullNames, span } of uses) {
    const [name, bare] = fullNames;
    // As in Avro's parser, a type without a namespace is seen from within one only after its definition.
    const earlier = bare === undefined ? undefined : definitions.byName.get(bare)?.[0];
    if (imports.has(name) || definitions.byName.has(name) || (earlier && earlier.node.start < span.start)) continue;
    imports.set(name, { name, span, lookups: fullNames.map((fullName) => ({ by: "name", name: fullName })) });
  }
  return [...imports.values()];
}
