import type { Document, Import } from "../../../compat/format.js";
import { arrayItems, asString, getMember, type JsonNode, type JsonString } from "../../../text/json-tree.js";
import { parseData } from "../../../text/parse-data.js";
import type { Source } from "../../../text/source.js";
import { isPrimitive } from "./model.js";
import { candidateFullNames, parseDefinitionName, qualify } from "./names.js";

export interface AvroDocument extends Document {
  readonly root: JsonNode;
}

/** Parses a file, and lists the names that it defines and those that it imports. `buildSchema` validates it. */
export function parseDocument(source: Source): AvroDocument {
  const root = parseData(source, { comments: true, textAfterRoot: false });
  const defines = new Set<string>();
  const uses = new Map<string, { fullNames: readonly string[]; span: JsonString }>();

  function walk(node: JsonNode | undefined, namespace: string): void {
    if (node?.kind === "array") for (const branch of node.items) walk(branch, namespace);
    const typeName = node?.kind === "object" ? node.members.get("type") : node;
    if (typeName?.kind !== "string" || isPrimitive(typeName.value)) return;

    if (node?.kind === "object" && DEFINITIONS.has(typeName.value)) {
      const name = parseDefinitionName(node, namespace);
      if (name) defines.add(name.fullName);
      const fields = arrayItems(node.members.get("fields"));
      for (const field of fields) walk(getMember(field, "type"), name?.namespace ?? namespace);
    } else if (node?.kind === "object" && (typeName.value === "array" || typeName.value === "map")) {
      walk(node.members.get(typeName.value === "array" ? "items" : "values"), namespace);
    } else {
      const fullNames = candidateFullNames(typeName.value, namespace);
      if (!uses.has(fullNames[0]) && !defines.has(typeName.value))
        uses.set(fullNames[0], { fullNames, span: typeName });
    }
  }
  walk(root, "");

  const imports = [...uses]
    .filter(([name]) => !defines.has(name))
    .map(([name, { fullNames, span }]): Import => {
      return { name, span, lookups: fullNames.map((fullName) => ({ by: "name", name: fullName })) };
    });
  const rootName = root.kind === "object" ? parseDefinitionName(root, "")?.fullName : undefined;
  return { source, root, imports, defines: [...defines], rootName, identities: listRootNames(root) };
}

const DEFINITIONS = new Set(["record", "error", "enum", "fixed"]);

/** The full names and aliases of the root type, or of a root union's branches. */
function listRootNames(root: JsonNode): string[] {
  if (root.kind === "array") return root.items.flatMap(listRootNames);
  const name = root.kind === "object" ? parseDefinitionName(root, "") : undefined;
  if (!name) return [];
  const aliases = arrayItems(getMember(root, "aliases")).flatMap((alias) => asString(alias) ?? []);
  return [name.fullName, ...aliases.map((alias) => qualify(alias, name.namespace).fullName)];
}
