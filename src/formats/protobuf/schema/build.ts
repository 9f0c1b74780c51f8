import { type Diagnostic, isBreaking, type RuleInfo } from "../../../compat/diagnostic.js";
import type { BuildResult, Unit } from "../../../compat/format.js";
import { schemaRules } from "../../../compat/schema-rules.js";
import { didYouMean } from "../../../text/suggest.js";
import { findEntryTypes, isMapEntry } from "./map-entries.js";
import { SCALAR_TYPES } from "./scalar-types.js";
import type { ExtendNode, FieldNode, GroupNode, MessageNode, ProtoFile, TypeNode } from "./syntax-tree.js";
import { qualifyName, TypeTable } from "./type-table.js";

export interface ProtoSchema {
  readonly root: ProtoFile;
  readonly types: TypeTable;
}

/** Checks the type names of the root file only. Of an imported file, the registry requires only that it parses. */
export function buildSchema({ root, documents }: Unit<ProtoFile>): BuildResult<ProtoSchema> {
  const types = new TypeTable(documents);
  const diagnostics = new Validator(root, types).validate();
  return diagnostics.some(isBreaking) ? { diagnostics } : { schema: { root, types }, diagnostics };
}

export const reservedInGroup: RuleInfo = {
  id: "protobuf/reserved-in-group",
  severity: "info",
  summary: "A group holds `reserved`, which protoc reads and the registry's parser does not.",
  advice: "Make it a comment before you register it.",
};

class Validator {
  private readonly found: Diagnostic[] = [];

  constructor(
    private readonly file: ProtoFile,
    private readonly types: TypeTable,
  ) {}

  validate(): Diagnostic[] {
    const { file } = this;
    const scope = file.package?.text ?? "";
    for (const type of file.types) if (type.kind === "message") this.checkMessage(type);
    for (const extend of file.extends) this.checkExtend(extend, scope);
    for (const { name, methods } of file.services) {
      for (const method of methods) {
        const path = `${name.text}.${method.name.text}`;
        for (const { type } of [method.request, method.response]) this.checkTypeName(type, scope, path);
      }
    }
    return this.found;
  }

  private checkMessage(message: MessageNode): void {
    const scope = qualifyName({ definition: message, file: this.file });
    for (const field of message.fields) this.checkField(field, scope, message.path);
    for (const group of message.groups) this.checkGroup(group, scope, `${message.path}.${group.name}`);
    for (const extend of message.extends) this.checkExtend(extend, scope);
    for (const type of message.types) if (type.kind === "message") this.checkMessage(type);
  }

  private checkGroup({ fields, reserved: [span] }: GroupNode, scope: string, path: string): void {
    for (const field of fields) this.checkField(field, scope, path);
    if (!span) return;
    const message = `The group ${path} holds reserved. That is valid Protobuf, but the registry's parser reads only fields in a group.`;
    this.found.push({ rule: reservedInGroup, span, path, message });
  }

  private checkExtend({ target, fields }: ExtendNode, scope: string): void {
    if (fields.length > 0) this.checkTypeName(target, scope, target.text);
    for (const field of fields) this.checkField(field, scope, target.text);
  }

  private checkField({ name, type }: FieldNode, scope: string, owner: string): void {
    if (SCALAR_TYPES.has(type.text)) return;
    const path = `${owner}.${name}`;
    // The registry does not check that a map's value type is defined.
    if (type.map) this.checkMapKey(type.map.key, path);
    else this.checkTypeName(type, scope, path);
  }

  private checkMapKey(key: TypeNode, path: string): void {
    if (SCALAR_TYPES.has(key.text) && !["float", "double", "bytes"].includes(key.text)) return;
    const message = `The key of the map ${path} cannot be ${key.text}.`;
    this.found.push({ rule: schemaRules.invalid, span: key, path, message, fix: "Use a string or an integer." });
  }

  private checkTypeName(node: TypeNode, scope: string, path: string): void {
    if (SCALAR_TYPES.has(node.text)) return;
    const definition = this.types.find(node.text, scope)?.definition;
    if (!definition) {
      const hint = this.suggestName(node.text);
      const fix = hint ? undefined : "Define it, or import the file that does.";
      const message = `No type is named ${node.text}.${hint}`;
      this.found.push({ rule: schemaRules.undefinedName, span: node, path, message, fix });
    } else if (definition.kind === "message" && isMapEntry(definition) && !findEntryTypes(definition)) {
      const message = `${node.text} is marked map_entry, but lacks a key or a value field.`;
      this.found.push({ rule: schemaRules.invalid, span: node, path, message, fix: "Write a map<…> field instead." });
    }
  }

  private suggestName(name: string): string {
    const knownNames = this.types.listKnownNames();
    const suggestion = SCALARS_FROM_OTHER_LANGUAGES.get(name) ?? knownNames.find((known) => known.endsWith(`.${name}`));
    return suggestion ? ` Did you mean ${suggestion}?` : didYouMean(name, [...SCALAR_TYPES.keys(), ...knownNames]);
  }
}

const SCALARS_FROM_OTHER_LANGUAGES = new Map([
  ["int", "int32"],
  ["integer", "int32"],
  ["long", "int64"],
  ["boolean", "bool"],
  ["str", "string"],
]);
