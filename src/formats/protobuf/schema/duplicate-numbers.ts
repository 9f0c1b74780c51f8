import type { Diagnostic } from "../../../compat/diagnostic.js";
import type { ComparisonRule } from "../../../compat/rule.js";
import { groupBy } from "../../../text/collections.js";
import { listExtensions } from "./extensions.js";
import type { DefinitionNode, FieldNode, ProtoFile } from "./syntax-tree.js";
import { listTypes, type TypeTable } from "./type-table.js";

export const duplicateNumber: ComparisonRule = {
  id: "protobuf/duplicate-number",
  severity: "risky",
  summary: "Two fields of a message have one number. The registry accepts that, and protoc does not.",
  advice: "Give the newer field a number that the message has never used.",
  example: {
    writer: `syntax = "proto3"; message Order { string id = 1; }`,
    reader: `syntax = "proto3"; message Order { string id = 1; string note = 1; }`,
  },
};

/** Looks at the root file's messages and groups, and at the messages that it extends. `files` includes the root. */
export function findDuplicateNumbers(root: ProtoFile, files: readonly ProtoFile[], types: TypeTable): Diagnostic[] {
  const own = listExtensions(root, types);
  // Fast path: most files extend nothing, and number each message's fields in rising order.
  if (own.length === 0 && root.types.every(hasRisingNumbers)) return [];
  // Another file can extend only what it imports, which is never the root.
  const others = own.length > 0 ? files.flatMap((file) => (file === root ? [] : listExtensions(file, types))) : [];
  const extensions = groupBy([...others, ...own], ({ target }) => target.definition);
  const owners = new Set<DefinitionNode>(listTypes(root).map(([, { definition }]) => definition));
  for (const { target } of own) owners.add(target.definition);

  const found = [...owners].flatMap((owner) => {
    if (owner.kind !== "message") return [];
    const { path, fields, groups } = owner;
    const added = extensions.get(owner)?.flatMap(({ extend }) => extend.fields) ?? [];
    const declared = groups.length > 0 ? [...fields, ...groups].sort((a, b) => a.start - b.start) : fields;
    const inGroups = groups.flatMap((group) => findClashes(group.fields, `${path}.${group.name}`));
    return [...findClashes(added.length > 0 ? [...declared, ...added] : declared, path), ...inGroups];
  });
  return found.filter(({ span }) => span.source === root.source);
}

function hasRisingNumbers(type: DefinitionNode): boolean {
  if (type.kind !== "message") return true;
  const { fields, groups, types } = type;
  const rises = ({ number }: FieldNode, index: number): boolean =>
    index === 0 || number > (fields[index - 1]?.number ?? number);
  return groups.length === 0 && fields.every(rises) && types.every(hasRisingNumbers);
}

function findClashes(fields: readonly FieldNode[], owner: string): Diagnostic[] {
  const holders = new Map<number, FieldNode>();
  const found: Diagnostic[] = [];
  for (const field of fields) {
    const { name, number } = field;
    const holder = holders.get(number);
    if (holder) {
      const path = `${owner}.${name}`;
      const message = `${path} has the number ${number}, and so does ${holder.name}. No consumer can tell their values apart, and protoc refuses the file.`;
      found.push({ rule: duplicateNumber, span: field, path, message, flaw: `${holder.name} ${number}` });
    } else holders.set(number, field);
  }
  return found;
}
