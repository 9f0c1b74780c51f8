import type { Diagnostic, RuleInfo } from "../../../compat/diagnostic.js";
import { schemaRules } from "../../../compat/schema-rules.js";
import { once } from "../../../text/collections.js";
import { joinList } from "../../../text/wording.js";
import { findEntryTypes, isMapEntry } from "./map-entries.js";
import { diagnoseMissingImport, FETCH_FILE, type MissingImports } from "./missing-imports.js";
import { SCALAR_TYPES } from "./scalar-types.js";
import type { SuffixNames } from "./suffix-names.js";
import type { ExtendNode, FieldNode, GroupNode, MessageNode, ProtoFile, ProtoImport, TypeNode } from "./syntax-tree.js";
import { qualifyName, type TypeTable } from "./type-table.js";

export const reservedInGroup: RuleInfo = {
  id: "protobuf/reserved-in-group",
  severity: "info",
  summary: "A group holds `reserved`, which protoc reads and the registry's parser does not.",
  advice: "Make it a comment before you register it.",
};

const NOT_FOR_KEYS = ["float", "double", "bytes"];

/** Checks the type names of one file. */
export class Validator {
  private readonly found: Diagnostic[] = [];
  /** The missing imports that may be why a name is undefined. */
  private readonly causes = new Set<ProtoImport>();

  constructor(
    private readonly file: ProtoFile,
    private readonly types: TypeTable,
    private readonly missingImports: () => MissingImports,
    /** Set where the registry checks only the fields of messages, and by its own idea of a defined name. */
    private readonly suffixes: SuffixNames | undefined,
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
    return [...[...this.causes].map(diagnoseMissingImport), ...this.found];
  }

  private checkMessage(message: MessageNode): void {
    const scope = qualifyName({ definition: message, file: this.file });
    for (const field of message.fields) {
      if (this.suffixes) this.checkFieldBySuffix(field, scope, `${message.path}.${field.name}`, this.suffixes);
      else this.checkField(field, scope, message.path);
    }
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

  private checkFieldBySuffix(field: FieldNode, scope: string, path: string, suffixes: SuffixNames): void {
    const { map } = field.type;
    this.found.push(...suffixes.checkMap(field, path));
    for (const node of map ? [map.key, map.value] : [field.type]) {
      if (node.map || suffixes.has(node.text)) continue;
      const found = this.types.find(node.text, scope);
      if (found) this.found.push(...suffixes.checkBuiltIn(node, found, path));
      else if (!map || suffixes.isStrict) this.checkUndefinedName(node, scope, path);
    }
  }

  private checkField({ name, type }: FieldNode, scope: string, owner: string): void {
    if (this.suffixes || SCALAR_TYPES.has(type.text)) return;
    const path = `${owner}.${name}`;
    // The registry does not check that a map's value type is defined.
    if (type.map) this.checkMapKey(type.map.key, path);
    else this.checkTypeName(type, scope, path);
  }

  private checkMapKey(key: TypeNode, path: string): void {
    if (SCALAR_TYPES.has(key.text) && !NOT_FOR_KEYS.includes(key.text)) return;
    const message = `The key of the map ${path} cannot be ${key.text}.`;
    this.found.push({ rule: schemaRules.invalid, span: key, path, message, fix: "Use a string or an integer." });
  }

  private checkTypeName(node: TypeNode, scope: string, path: string): void {
    if (this.suffixes || SCALAR_TYPES.has(node.text)) return;
    const definition = this.types.find(node.text, scope)?.definition;
    if (!definition) this.checkUndefinedName(node, scope, path);
    else if (definition.kind === "message" && isMapEntry(definition) && !findEntryTypes(definition)) {
      const message = `${node.text} is marked map_entry, but lacks a key or a value field.`;
      this.found.push({ rule: schemaRules.invalid, span: node, path, message, fix: "Write a map<…> field instead." });
    }
  }

  private checkUndefinedName(node: TypeNode, scope: string, path: string): void {
    const suggest = once(() => this.suggestName(node.text));
    const looksMisspelt = (): boolean => suggest() !== "";
    if (this.missingImports().accountsFor({ node, scope }, looksMisspelt)) return;
    const sources = this.missingImports().listLikelySources({ node, scope }, looksMisspelt);
    for (const source of sources) this.causes.add(source);
    const paths = joinList(
      sources.map(({ name }) => name),
      "or",
    );
    const message = `No type is named ${node.text}.${paths && ` It may be in ${paths}, which was not found.`}${suggest()}`;
    const fix = paths ? FETCH_FILE : suggest() ? undefined : "Define it, or import the file that does.";
    this.found.push({ rule: schemaRules.undefinedName, span: node, path, message, fix });
  }

  private suggestName(name: string): string {
    const scalar = SCALARS_FROM_OTHER_LANGUAGES.get(name);
    return scalar ? ` Did you mean ${scalar}?` : this.types.suggestName(name);
  }
}

const SCALARS_FROM_OTHER_LANGUAGES = new Map([
  ["int", "int32"],
  ["integer", "int32"],
  ["long", "int64"],
  ["boolean", "bool"],
  ["str", "string"],
]);
