import { ROOT_PATH } from "../../../compat/outline.js";
import { quoteJson } from "../../../text/json-print.js";
import {
  arrayItems,
  asString,
  type JsonArray,
  type JsonNode,
  type JsonObject,
  type JsonString,
} from "../../../text/json-tree.js";
import type { Span } from "../../../text/source.js";
import { didYouMean } from "../../../text/suggest.js";
import type { DeclaredTypes } from "./declared.js";
import { numberFromText } from "./defaults.js";
import type { Definition } from "./definitions.js";
import { markString, withScale } from "./java-attributes.js";
import { type AvroType, type Field, isNamed, isPrimitive, type Named, type Slot } from "./model.js";
import { candidateFullNames, parseDefinitionName, qualify } from "./names.js";
import type { Scope } from "./scope.js";
import { isIdl } from "./syntax.js";
import type { Validator } from "./validator.js";

interface ReaderOptions {
  /** Types that are read at their first use, as if they were defined there. That is how a registry will see them. */
  readonly declared: DeclaredTypes | undefined;
  readonly marksStrings: boolean;
}

interface BuildContext {
  readonly namespace: string;
  /** The namespace of the type that holds this place, if that is not `namespace`. It has been validated. */
  readonly outerNamespace?: string;
  readonly path: string;
}

/**
 * Turns JSON nodes into types. An invalid part is reported to the validator and gives `undefined`, and reading goes on.
 */
export class TypeReader {
  /** The definitions that have been read or are being read. It is only kept where there are declared types. */
  private readonly started = new Set<JsonNode>();

  constructor(
    private readonly scope: Scope,
    private readonly validator: Validator,
    private readonly options: ReaderOptions,
  ) {}

  readSchema(node: JsonNode, namespace = ""): Slot | undefined {
    return this.read(node, { namespace, outerNamespace: "", path: ROOT_PATH });
  }

  readDeclared(fullName: string): Slot | undefined {
    const definitions = this.options.declared?.find(fullName) ?? [];
    return definitions.map((each) => this.readDefinition(each, { namespace: "", path: ROOT_PATH }))[0];
  }

  private readDefinition({ node, enclosing }: Definition, user: BuildContext): Slot | undefined {
    const outerNamespace = user.outerNamespace ?? user.namespace;
    return this.read(node, { namespace: enclosing, outerNamespace, path: user.path });
  }

  private read(node: JsonNode, context: BuildContext): Slot | undefined {
    if (node.kind === "array") return { type: this.union(node, context), span: node };
    const typeName = node.kind === "object" ? this.readTypeName(node, context) : node;
    if (!typeName) return undefined;
    if (typeName.kind !== "string") {
      const fix = typeName.kind === "null" ? 'Write "null" in quotes.' : "Write a name, a list or a definition.";
      return this.validator.reject(typeName, context.path, `${quoteJson(typeName)} is not a type.`, fix);
    }
    const kind = typeName.value;
    if (isPrimitive(kind)) {
      const complete = node.kind === "object" ? this.withJavaAttributes(node, kind) : node;
      return {
        type: { kind, node: this.options.marksStrings && kind === "string" ? markString(complete) : complete },
        span: node,
      };
    }
    if (node.kind !== "object" || !COMPLEX_TYPES.has(kind)) return this.readReference(typeName, context);
    if (this.started.has(node)) {
      const fullName = parseDefinitionName(node, context.namespace)?.fullName;
      if (fullName) return this.scope.use({ ...typeName, start: node.start, end: node.end }, [fullName], context.path);
    }
    if (this.options.declared) this.started.add(node);
    const type = this.readComplex(kind, this.withJavaAttributes(node, kind), context);
    return type && { type, span: node };
  }

  private withJavaAttributes(node: JsonObject, kind: string): JsonObject {
    const { marksStrings } = this.options;
    if (marksStrings && kind === "map") return markString(node);
    return node.members.has("precision") && (marksStrings || isIdl(node.source)) ? withScale(node, kind) : node;
  }

  private readReference(reference: JsonString, context: BuildContext): Slot {
    const { declared } = this.options;
    const candidates = candidateFullNames(reference.value, context.namespace);
    if (!declared) return this.scope.use(reference, candidates, context.path);
    const fullNames = isIdl(reference.source) ? ([candidates[0]] as const) : candidates;
    const definitions = fullNames.map((name) => declared.find(name)).find((found) => found.length > 0) ?? [];
    for (const each of definitions) if (!this.started.has(each.node)) this.readDefinition(each, context);
    return this.scope.use(reference, fullNames, context.path);
  }

  private readTypeName(node: JsonObject, { path }: BuildContext): JsonNode | undefined {
    const typeName = this.validator.required(node, "type", path);
    if (typeName?.kind !== "object" && typeName?.kind !== "array") return typeName;
    const message = 'The "type" of a definition must be a name, not another definition or a union.';
    return this.validator.reject(typeName, path, message, 'Remove the { "type": … } around it.');
  }

  private readComplex(typeName: string, node: JsonObject, context: BuildContext): AvroType | undefined {
    if (typeName === "array" || typeName === "map") {
      const written = this.validator.required(node, typeName === "array" ? "items" : "values", context.path);
      const element = written && this.read(written, context);
      return element && { kind: typeName, node, element };
    }
    const named = this.named(node, context);
    if (!named) return undefined;
    if (typeName === "enum") return this.enum(named);
    return typeName === "fixed" ? this.fixed(named) : this.record(named);
  }

  private union(node: JsonArray, context: BuildContext): AvroType {
    const branches = node.items.flatMap((item) => this.read(item, context) ?? []);
    const keys = new Set<string>();
    for (const branch of branches) {
      const key = this.scope.branchKey(branch);
      if (branch.type.kind === "union") {
        this.validator.reject(branch.span, context.path, "A union cannot hold a union.", "Merge the two lists.");
      } else if (keys.has(key)) {
        const fix = "Keep one, or wrap each in a record of its own.";
        const isByName = isNamed(branch.type) || !this.scope.isComplete(branch);
        const message = `A union cannot hold ${key} twice.`;
        if (isByName) this.validator.rejectUnlessLoose(branch.span, context.path, message, fix);
        else this.validator.reject(branch.span, context.path, message, fix);
      }
      keys.add(key);
    }
    return { kind: "union", node, branches };
  }

  private named(node: JsonObject, context: BuildContext): Named | undefined {
    const { validator } = this;
    const written = validator.required(node, "name", context.path, "string");
    const name = parseDefinitionName(node, context.namespace);
    if (!written || !name) return undefined;

    const path = name.name;
    validator.name(name.name, "type name", written, path);
    if (isPrimitive(name.fullName)) {
      validator.reject(written, path, `A type cannot be named ${name.fullName}.`, "Choose another name.");
    }
    const outerNamespace = context.outerNamespace ?? context.namespace;
    if (name.namespace !== outerNamespace) {
      const dotted = asString(written)?.includes(".");
      validator.namespace(name.namespace, (!dotted && node.members.get("namespace")) || written, path);
    }
    const listed = node.members.get("aliases");
    const strings = validator.strings(listed, "aliases", path);
    const aliases = (listed?.kind === "string" && strings.length > 0 ? [listed] : strings).map((alias) => {
      const qualified = qualify(alias.value, name.namespace);
      validator.name(qualified.name, "alias", alias, path);
      // Avro puts even an alias written as `.Name` into the type's own namespace.
      return qualified.namespace ? qualified.fullName : qualify(qualified.name, name.namespace).fullName;
    });
    const inheritedName = outerNamespace && !name.namespace ? qualify(name.name, outerNamespace).fullName : undefined;
    return { node, aliases, inheritedName, ...name };
  }

  private record(named: Named): AvroType {
    const fields: Field[] = [];
    return this.scope.define({ kind: "record", ...named, fields }, () => {
      const names = new Set<string>();
      for (const node of arrayItems(this.validator.required(named.node, "fields", named.name, "array"))) {
        const field = this.field(node, named, names);
        if (field) fields.push(field);
      }
    });
  }

  private field(node: JsonNode, record: Named, taken: Set<string>): Field | undefined {
    const { validator } = this;
    if (node.kind !== "object") {
      return validator.reject(node, record.name, "A field must be an object with a name and a type.");
    }
    const written = validator.required(node, "name", record.name, "string");
    if (written?.kind !== "string") return undefined;
    const name = written.value;
    const path = `${record.name}.${name}`;
    validator.name(name, "field name", written, path);
    if (taken.has(name)) validator.reject(written, path, `${path} is declared twice.`, "Remove or rename one.");
    taken.add(name);

    const order = node.members.get("order");
    if (order && !/^(ascending|descending|ignore)$/i.test(asString(order) ?? "")) {
      const message = `"order" must be ascending, descending or ignore, not ${quoteJson(order)}.`;
      if (order.kind === "null") validator.rejectUnlessLoose(order, path, message);
      else validator.reject(order, path, message);
    }
    const aliases = validator.strings(node.members.get("aliases"), "aliases", path).map(({ value }) => value);
    const type = validator.required(node, "type", path);
    const slot = type && this.read(type, { namespace: record.namespace, path });
    if (!slot) return undefined;

    const given = node.members.get("default");
    const defaultValue = given && numberFromText(given, slot.type);
    if (defaultValue) validator.fieldDefault(defaultValue, slot, path);
    return { name, node, slot, aliases, default: defaultValue };
  }

  private enum(named: Named): AvroType {
    const { validator } = this;
    const { node, name: path } = named;
    const symbols = new Map<string, Span>();
    for (const symbol of validator.strings(validator.required(node, "symbols", path), "symbols", path)) {
      validator.name(symbol.value, "enum symbol", symbol, path);
      if (symbols.has(symbol.value)) {
        validator.reject(symbol, path, `${path} lists ${symbol.value} twice.`, "Remove one.");
      }
      symbols.set(symbol.value, symbol);
    }
    const defaultValue = node.members.get("default");
    if (defaultValue?.kind === "string" && !symbols.has(defaultValue.value)) {
      const message = `The default of ${path}, ${defaultValue.value}, is not one of its symbols.`;
      const hint = didYouMean(defaultValue.value, symbols.keys());
      const fix = "Add it to the symbols, or name one of them.";
      if (validator.isStrict) validator.reject(defaultValue, path, `${message}${hint}`, fix);
      else validator.rejectUnlessLoose(defaultValue, path, `${message}${hint}`, fix);
      return this.scope.define({ kind: "enum", ...named, symbols, default: undefined });
    }
    return this.scope.define({ kind: "enum", ...named, symbols, default: asString(defaultValue) });
  }

  private fixed(named: Named): AvroType {
    const written = this.validator.required(named.node, "size", named.name);
    const size = written ? this.validator.size(written, named.name) : -1;
    return this.scope.define({ kind: "fixed", ...named, size });
  }
}

const COMPLEX_TYPES = new Set(["record", "error", "enum", "fixed", "array", "map"]);
