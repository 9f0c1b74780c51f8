import { isBreaking } from "../../compat/finding.js";
import type { Built, Unit, Validation } from "../../compat/format.js";
import { ROOT_PATH } from "../../compat/outline.js";
import { quoteJson } from "../../text/json-print.js";
import { isInteger, itemsOf, type JsonArray, type JsonNode, type JsonObject, stringOf } from "../../text/json-tree.js";
import type { Span } from "../../text/source.js";
import { didYouMean } from "../../text/suggest.js";
import { numberFromText } from "./defaults.js";
import type { AvroDocument } from "./document.js";
import { type AvroType, type Field, isPrimitive, type Named, type Slot } from "./model.js";
import { nameOfDefinition, qualify } from "./names.js";
import { Scope } from "./scope.js";
import { Validator } from "./validator.js";

/** Reads a schema as the registry does. avsc cannot: it is stricter in places, and keeps no positions. */
export function buildSchema(unit: Unit<AvroDocument>, validation: Validation): Built<Slot> {
  const scope = new Scope();
  const validator = new Validator(validation, scope);
  const reader = new TypeReader(scope, validator);
  const slots = unit.documents.map(({ root }) => reader.read(root, { namespace: "", path: ROOT_PATH }));
  const problems = [...validator.problems, ...scope.close(unit.namesNearby)];
  return problems.some(isBreaking) ? { problems } : { schema: slots.at(-1), problems };
}

interface Site {
  readonly namespace: string;
  readonly path: string;
}

/** Where a part cannot be read, the validator is told and the result is `undefined`; reading goes on. */
class TypeReader {
  constructor(
    private readonly scope: Scope,
    private readonly validator: Validator,
  ) {}

  read(node: JsonNode, site: Site): Slot | undefined {
    if (node.kind === "array") return { type: this.union(node, site), span: node };
    const word = node.kind === "object" ? this.typeWord(node, site) : node;
    if (!word) return undefined;
    if (word.kind !== "string") {
      const fix = word.kind === "null" ? 'Write "null" in quotes.' : "Write a name, a list or a definition.";
      return this.validator.refuse(word, site.path, `${quoteJson(word)} is not a type.`, fix);
    }
    if (isPrimitive(word.value)) return { type: { kind: word.value, node }, span: node };
    if (node.kind !== "object" || !COMPLEX.has(word.value)) return this.scope.use(word, site.namespace, site.path);
    const type = this.complex(word.value, node, site);
    return type && { type, span: node };
  }

  private typeWord(node: JsonObject, { path }: Site): JsonNode | undefined {
    const word = this.validator.required(node, "type", path);
    if (word?.kind !== "object" && word?.kind !== "array") return word;
    const message = 'The "type" of a definition must be a name, not another definition or a union.';
    return this.validator.refuse(word, path, message, 'Remove the { "type": … } around it.');
  }

  private complex(word: string, node: JsonObject, site: Site): AvroType | undefined {
    if (word === "array" || word === "map") {
      const written = this.validator.required(node, word === "array" ? "items" : "values", site.path);
      const element = written && this.read(written, site);
      return element && { kind: word, node, element };
    }
    const named = this.named(node, site);
    if (!named) return undefined;
    if (word === "enum") return this.enum(named);
    return word === "fixed" ? this.fixed(named) : this.record(named);
  }

  private union(node: JsonArray, site: Site): AvroType {
    const branches = node.items.flatMap((item) => this.read(item, site) ?? []);
    const keys = new Set<string>();
    for (const branch of branches) {
      const key = this.scope.branchKey(branch);
      if (branch.type.kind === "union") {
        this.validator.refuse(branch.span, site.path, "A union cannot hold a union.", "Merge the two lists.");
      } else if (keys.has(key)) {
        const fix = "Keep one, or wrap each in a record of its own.";
        this.validator.refuse(branch.span, site.path, `A union cannot hold ${key} twice.`, fix);
      }
      keys.add(key);
    }
    return { kind: "union", node, branches };
  }

  private named(node: JsonObject, site: Site): Named | undefined {
    const { validator } = this;
    const written = validator.required(node, "name", site.path, "string");
    const name = nameOfDefinition(node, site.namespace);
    if (!written || !name) return undefined;

    const path = name.name;
    validator.name(name.name, "type name", written, path);
    if (isPrimitive(name.fullName)) {
      validator.refuse(written, path, `A type cannot be named ${name.fullName}.`, "Choose another name.");
    }
    if (name.namespace !== site.namespace) {
      const dotted = stringOf(written)?.includes(".");
      validator.namespace(name.namespace, (!dotted && node.members.get("namespace")) || written, path);
    }
    const aliases = validator.strings(node.members.get("aliases"), "aliases", path).map((alias) => {
      const qualified = qualify(alias.value, name.namespace);
      if (validator.isStrict) validator.name(qualified.name, "alias", alias, path);
      // Avro puts even an alias written as `.Name` into the type's own namespace.
      return qualified.namespace ? qualified.fullName : qualify(qualified.name, name.namespace).fullName;
    });
    return { ...name, node, aliases };
  }

  private record(named: Named): AvroType {
    const fields: Field[] = [];
    return this.scope.define({ kind: "record", ...named, fields }, () => {
      const names = new Set<string>();
      for (const node of itemsOf(this.validator.required(named.node, "fields", named.name, "array"))) {
        const field = this.field(node, named, names);
        if (field) fields.push(field);
      }
    });
  }

  private field(node: JsonNode, record: Named, taken: Set<string>): Field | undefined {
    const { validator } = this;
    if (node.kind !== "object") {
      return validator.refuse(node, record.name, "A field must be an object with a name and a type.");
    }
    const written = validator.required(node, "name", record.name, "string");
    if (written?.kind !== "string") return undefined;
    const name = written.value;
    const path = `${record.name}.${name}`;
    validator.name(name, "field name", written, path);
    if (taken.has(name)) validator.refuse(written, path, `${path} is declared twice.`, "Remove or rename one.");
    taken.add(name);

    const order = node.members.get("order");
    if (order && !/^(ascending|descending|ignore)$/i.test(stringOf(order) ?? "")) {
      validator.refuse(order, path, `"order" must be ascending, descending or ignore, not ${quoteJson(order)}.`);
    }
    const aliases = validator.strings(node.members.get("aliases"), "aliases", path).map(({ value }) => value);
    const type = validator.required(node, "type", path);
    const slot = type && this.read(type, { namespace: record.namespace, path });
    if (!slot) return undefined;

    const given = node.members.get("default");
    const fallback = given && numberFromText(given, slot.type);
    if (fallback) validator.fieldDefault(fallback, slot, path);
    return { name, node, slot, aliases, default: fallback };
  }

  private enum(named: Named): AvroType {
    const { validator } = this;
    const { node, name: path } = named;
    const symbols = new Map<string, Span>();
    for (const symbol of validator.strings(validator.required(node, "symbols", path), "symbols", path)) {
      validator.name(symbol.value, "enum symbol", symbol, path);
      if (symbols.has(symbol.value)) {
        validator.refuse(symbol, path, `${path} lists ${symbol.value} twice.`, "Remove one.");
      }
      symbols.set(symbol.value, symbol);
    }
    const fallback = node.members.get("default");
    if (fallback?.kind === "string" && !symbols.has(fallback.value)) {
      const message = `The default of ${path}, ${fallback.value}, is not one of its symbols.`;
      const hint = didYouMean(fallback.value, symbols.keys());
      validator.refuse(fallback, path, `${message}${hint}`, "Add it to the symbols, or name one of them.");
    }
    return this.scope.define({ kind: "enum", ...named, symbols, default: stringOf(fallback) });
  }

  private fixed(named: Named): AvroType {
    const written = this.validator.required(named.node, "size", named.name);
    const size = isInteger(written, 32) ? Number(written.literal) : -1;
    if (written && size < 0) {
      const message = `"size" must be a whole number of bytes, not ${quoteJson(written)}.`;
      this.validator.refuse(written, named.name, message);
    }
    return this.scope.define({ kind: "fixed", ...named, size });
  }
}

const COMPLEX = new Set(["record", "error", "enum", "fixed", "array", "map"]);
