import { type AvroType, isNamed, type NamedType } from "./model.js";

/** What each of the writer's types may be read as. */
export const PROMOTIONS: Partial<Record<AvroType["kind"], readonly AvroType["kind"][]>> = {
  int: ["long", "float", "double"],
  long: ["float", "double"],
  float: ["double"],
  string: ["bytes"],
  bytes: ["string"],
};

export function namesMatch(reader: NamedType, writer: NamedType): boolean {
  return reader.name === writer.name || reader.aliases.includes(writer.fullName);
}

/** How likely a branch of the same kind is the writer's type after an edit, and not another type. */
export function kinship(branch: AvroType, writer: AvroType, writerWhole: AvroType): number {
  if (!isNamed(branch) || !isNamed(writer)) return 1;
  if (branch.fullName === writer.fullName) return 3;
  if (namesMatch(branch, writer) || namesMatch(writer, branch)) return 2;
  const [ours, theirs] = [new Set(memberNames(branch)), memberNames(writer)];
  const shared = theirs.filter((name) => ours.has(name)).length / Math.max(1, ours.size, theirs.length);
  const siblings = writerWhole.kind === "union" ? writerWhole.branches : [];
  return shared < 0.5 || siblings.some(({ type }) => isNamed(type) && namesMatch(branch, type)) ? 0 : shared;
}

function memberNames(type: AvroType): string[] {
  if (type.kind === "record") return type.fields.map(({ name }) => name);
  if (type.kind === "enum") return [...type.symbols.keys()];
  return type.kind === "fixed" ? [`${type.size}`] : [];
}
