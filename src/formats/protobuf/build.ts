import { isBreaking, type Problem, type RuleInfo } from "../../compat/finding.js";
import type { Built, Unit } from "../../compat/format.js";
import { schemaRules } from "../../compat/schema-rules.js";
import { didYouMean } from "../../text/suggest.js";
import {
  type Extend,
  type Field,
  type Group,
  isMapEntry,
  type Message,
  type ProtoFile,
  type TypeUse,
} from "./model.js";
import { entryTypes, fullNameOf, SCALARS, TypeTable } from "./type-table.js";

export interface ProtoSchema {
  readonly root: ProtoFile;
  readonly types: TypeTable;
}

/** Only the root file has to resolve: the registry asks no more of an import than that it parses. */
export function buildSchema({ root, documents }: Unit<ProtoFile>): Built<ProtoSchema> {
  const types = new TypeTable(documents);
  const problems = new Validator(root, types).problems();
  return problems.some(isBreaking) ? { problems } : { schema: { root, types }, problems };
}

export const reservedInGroup: RuleInfo = {
  id: "protobuf/reserved-in-group",
  severity: "info",
  summary: "A group holds `reserved`, which protoc reads and the registry's parser does not.",
  advice: "Make it a comment before you register it.",
};

class Validator {
  private readonly found: Problem[] = [];

  constructor(
    private readonly file: ProtoFile,
    private readonly types: TypeTable,
  ) {}

  problems(): Problem[] {
    const { file } = this;
    const scope = file.package?.text ?? "";
    for (const type of file.types) if (type.kind === "message") this.checkMessage(type);
    for (const extend of file.extends) this.checkExtend(extend, scope);
    for (const { name, methods } of file.services) {
      for (const method of methods) {
        const path = `${name.text}.${method.name.text}`;
        for (const { type } of [method.request, method.response]) this.checkName(type, scope, path);
      }
    }
    return this.found;
  }

  private checkMessage(message: Message): void {
    const scope = fullNameOf({ definition: message, file: this.file });
    for (const field of message.fields) this.checkField(field, scope, message.path);
    for (const group of message.groups) this.checkGroup(group, scope, `${message.path}.${group.name}`);
    for (const extend of message.extends) this.checkExtend(extend, scope);
    for (const type of message.types) if (type.kind === "message") this.checkMessage(type);
  }

  private checkGroup({ fields, reserved: [span] }: Group, scope: string, path: string): void {
    for (const field of fields) this.checkField(field, scope, path);
    if (!span) return;
    const message = `The group ${path} holds reserved. That is valid Protobuf, but the registry's parser reads only fields in a group.`;
    this.found.push({ rule: reservedInGroup, span, path, message });
  }

  private checkExtend({ target, fields }: Extend, scope: string): void {
    if (fields.length > 0) this.checkName(target, scope, target.text);
    for (const field of fields) this.checkField(field, scope, target.text);
  }

  private checkField({ name, type }: Field, scope: string, owner: string): void {
    if (SCALARS.has(type.text)) return;
    const path = `${owner}.${name}`;
    // The registry never looks a map's value type up.
    if (type.map) this.checkKey(type.map.key, path);
    else this.checkName(type, scope, path);
  }

  private checkKey(key: TypeUse, path: string): void {
    if (SCALARS.has(key.text) && !["float", "double", "bytes"].includes(key.text)) return;
    const message = `The key of the map ${path} cannot be ${key.text}.`;
    this.found.push({ rule: schemaRules.invalid, span: key, path, message, fix: "Use a string or an integer." });
  }

  private checkName(use: TypeUse, scope: string, path: string): void {
    if (SCALARS.has(use.text)) return;
    const definition = this.types.find(use.text, scope)?.definition;
    if (!definition) {
      const hint = this.hintFor(use.text);
      const fix = hint ? undefined : "Define it, or import the file that does.";
      const message = `No type is named ${use.text}.${hint}`;
      this.found.push({ rule: schemaRules.undefinedName, span: use, path, message, fix });
    } else if (definition.kind === "message" && isMapEntry(definition) && !entryTypes(definition)) {
      const message = `${use.text} is marked map_entry, but lacks a key or a value field.`;
      this.found.push({ rule: schemaRules.invalid, span: use, path, message, fix: "Write a map<…> field instead." });
    }
  }

  private hintFor(name: string): string {
    const spellings = this.types.spellings();
    const meant = FOREIGN_NAMES.get(name) ?? spellings.find((known) => known.endsWith(`.${name}`));
    return meant ? ` Did you mean ${meant}?` : didYouMean(name, [...SCALARS.keys(), ...spellings]);
  }
}

const FOREIGN_NAMES = new Map([
  ["int", "int32"],
  ["integer", "int32"],
  ["long", "int64"],
  ["boolean", "bool"],
  ["str", "string"],
]);
