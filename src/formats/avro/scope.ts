import type { Problem } from "../../compat/finding.js";
import { schemaRules } from "../../compat/schema-rules.js";
import { printJson } from "../../text/json-print.js";
import { type JsonString, memberOf, memberSpan, stringOf } from "../../text/json-tree.js";
import { didYouMean } from "../../text/suggest.js";
import { customAttributes } from "./attributes.js";
import { type AvroType, type Field, isNamed, type NamedType, PRIMITIVES, type Slot } from "./model.js";
import { meaningsOf } from "./names.js";

interface ForwardUse {
  readonly slot: { type: AvroType; readonly span: JsonString };
  readonly fullName: string;
  readonly path: string;
}

/** The named types of one schema and its imports. A type may be used before it is defined. */
export class Scope {
  private readonly types = new Map<string, NamedType>();
  private readonly unfinished = new Set<NamedType>();
  private readonly forwardUses = new Map<Slot, ForwardUse>();
  private readonly redefinitions: NamedType[] = [];

  /** Makes a type visible, also to its own fields, which `complete` reads. */
  define(type: NamedType, complete?: () => void): NamedType {
    const first = this.types.get(type.fullName);
    if (first) this.redefinitions.push(type);
    else this.types.set(type.fullName, type);
    this.unfinished.add(type);
    complete?.();
    this.unfinished.delete(type);
    return first ?? type;
  }

  use(word: JsonString, namespace: string, path: string): Slot {
    const [fullName, bare] = meaningsOf(word.value, namespace);
    const type = this.types.get(fullName) ?? this.finished(bare);
    if (type && !this.unfinished.has(type)) return { type, span: word };
    const slot: ForwardUse["slot"] = { type: { kind: "null", node: word }, span: word };
    this.forwardUses.set(slot, { slot, fullName, path });
    return slot;
  }

  isComplete = (slot: Slot): boolean => !this.forwardUses.has(slot);

  /** What a union may hold only one of: a full name, or else a kind. */
  branchKey(slot: Slot): string {
    return this.forwardUses.get(slot)?.fullName ?? (isNamed(slot.type) ? slot.type.fullName : slot.type.kind);
  }

  /** Fills in the uses that came before their definitions. */
  *close(namesNearby: () => Iterable<string>): Iterable<Problem> {
    for (const { slot, fullName, path } of this.forwardUses.values()) {
      const type = this.types.get(fullName);
      if (type) slot.type = type;
      else yield { ...this.undefinedName(slot.span, namesNearby), path };
    }
    for (const type of this.redefinitions) {
      const first = this.types.get(type.fullName);
      if (!first || definitionOf(first) === definitionOf(type)) continue;
      yield {
        rule: schemaRules.invalid,
        span: memberSpan(memberOf(type.node, "name") ?? type.node),
        path: type.name,
        message: `${type.fullName} is defined twice, in different ways.`,
        fix: `Refer to the first one by its name, "${type.fullName}", or rename this one.`,
      };
    }
  }

  private finished(fullName: string | undefined): NamedType | undefined {
    const type = fullName === undefined ? undefined : this.types.get(fullName);
    return type && !this.unfinished.has(type) ? type : undefined;
  }

  private undefinedName(word: JsonString, namesNearby: () => Iterable<string>): Problem {
    const problem = { rule: schemaRules.undefinedName, span: word };
    const name = word.value;
    if (["record", "enum", "fixed", "array", "map"].includes(name)) {
      const fix = `Nest the definition: "type": { "type": "${name}", … }.`;
      return { ...problem, message: `"${name}" is not a type by itself; it starts a definition.`, fix };
    }
    if (/^(uuid|decimal|date|(local-)?time(stamp)?(-\w+)?)$/.test(name)) {
      const fix = `Put it on a primitive, as in { "type": "long", "logicalType": "timestamp-millis" }.`;
      return { ...problem, message: `No type is named ${name}; Avro writes such values as logical types.`, fix };
    }
    const visible = [...this.types.values()].flatMap((type) => [type.name, type.fullName]);
    const meant =
      FOREIGN_NAMES.get(name.toLowerCase()) ?? [...namesNearby()].find((known) => known.endsWith(`.${name}`));
    const hint = meant
      ? ` Did you mean ${meant}?`
      : didYouMean(name, [...PRIMITIVES, "record", "array", ...visible]) || didYouMean(name, namesNearby());
    const fix = hint ? undefined : "Define it here, or in another schema file of the project.";
    return { ...problem, message: `No type is named ${name}.${hint}`, fix };
  }
}

const FOREIGN_NAMES = new Map([
  ["integer", "int"],
  ["int32", "int"],
  ["int64", "long"],
  ["bool", "boolean"],
  ["str", "string"],
  ["number", "double"],
]);

/** Two definitions of a name may differ in `doc` and `aliases`, and in nothing else. */
function definitionOf(type: NamedType): string {
  const attributes = (owner: AvroType | Field): string[] =>
    customAttributes(owner)
      .map(([name, value]) => `${name}=${printJson(value)}`)
      .sort();
  const use = (used: AvroType): unknown => (isNamed(used) ? used.fullName : shape(used));
  const field = (of: Field): unknown[] => [
    of.name,
    use(of.slot.type),
    of.default && printJson(of.default),
    stringOf(memberOf(of.node, "order"))?.toLowerCase() ?? "ascending",
    attributes(of),
  ];
  const contents = (of: AvroType): unknown => {
    if (of.kind === "record") return of.fields.map(field);
    if (of.kind === "enum") return [...of.symbols.keys()];
    if (of.kind === "union") return of.branches.map((branch) => use(branch.type));
    if (of.kind === "fixed") return of.size;
    return "element" in of ? use(of.element.type) : null;
  };
  const shape = (of: AvroType): unknown => [of.kind, contents(of), attributes(of)];
  return JSON.stringify(shape(type));
}
