import { compareText } from "../../../text/wording.js";
import type { ProtoSchema } from "./build.js";
import { findEntryTypes, isMapEntry } from "./map-entries.js";
import { SCALAR_TYPES } from "./scalar-types.js";
import type * as Syntax from "./syntax-tree.js";
import { isGroup } from "./syntax-tree.js";
import { qualifyName } from "./type-table.js";

/** Prints the file as the registry stores it: without comments, and with declarations grouped by kind. */
export function printAsRegistry(schema: ProtoSchema, _unit: unknown, normalize: boolean): string {
  return `${new Printer(schema, normalize).file().join("\n")}\n`;
}

type Lines = readonly string[];

class Printer {
  constructor(
    private readonly schema: ProtoSchema,
    private readonly normalize: boolean,
  ) {}

  file(): Lines {
    const { root } = this.schema;
    const scope = root.package?.text ?? "";
    const imports = [false, true].flatMap((isPublic) => {
      const names = root.imports.filter((each) => each.isPublic === isPublic).map(({ name }) => name);
      const listed = this.normalize ? [...new Set(names)].sort() : names;
      return listed.map((name) => `import ${isPublic ? "public " : ""}${JSON.stringify(name)};`);
    });
    const declaresSyntax = root.declaresSyntax && !(this.normalize && root.syntax === "proto2");
    return [
      ...(declaresSyntax ? [`syntax = "${root.syntax}";`] : []),
      ...(scope ? [`package ${scope};`] : []),
      ...[
        imports,
        this.options(root.options),
        this.types(root.types),
        root.extends.flatMap((extend) => this.extend(extend, scope)),
        root.services.flatMap((service) => this.service(service, scope)),
      ].flatMap((section) => (section.length > 0 ? ["", ...section] : [])),
    ];
  }

  private types(types: readonly Syntax.DefinitionNode[]): Lines {
    const messages = types.filter((type) => type.kind === "message");
    return [
      ...messages.filter((type) => !(this.normalize && isMapEntry(type))).flatMap((type) => this.message(type)),
      ...types.filter((type) => type.kind === "enum").flatMap((type) => this.enum(type)),
    ];
  }

  private message(message: Syntax.MessageNode): Lines {
    const scope = qualifyName({ definition: message, file: this.schema.root });
    const printMembers = (fields: readonly Syntax.FieldNode[], oneof?: Syntax.OneofNode): Lines =>
      this.fields(
        fields.filter((field) => field.oneof === oneof),
        scope,
      );
    const lowestNumber = (oneof: Syntax.OneofNode): number =>
      Math.min(...message.fields.filter((field) => field.oneof === oneof).map(({ number }) => number));
    const oneofs = this.sortIfNormalizing(message.oneofs, (a, b) => lowestNumber(a) - lowestNumber(b)).flatMap(
      (oneof) =>
        block(`oneof ${oneof.name.text}`, [
          this.options(oneof.options),
          printMembers(message.fields, oneof),
          printMembers(message.groups, oneof),
        ]),
    );
    return block(`message ${message.name.text}`, [
      this.ranges("reserved", message.reserved),
      this.options(message.options),
      printMembers(message.fields),
      oneofs,
      printMembers(message.groups),
      this.ranges("extensions", message.extensionRanges),
      message.extends.flatMap((extend) => this.extend(extend, scope)),
      this.types(message.types),
    ]);
  }

  private enum({ name, reserved, options, constants }: Syntax.EnumNode): Lines {
    const values = this.sortIfNormalizing(constants, (a, b) => a.number - b.number || compareText(a.name, b.name));
    return block(`enum ${name.text}`, [
      this.ranges("reserved", reserved),
      [
        ...this.options(options),
        ...values.flatMap((each) => `${each.name} = ${each.number}${this.optionList(each.options)};`.split("\n")),
      ],
    ]);
  }

  private extend({ target, fields }: Syntax.ExtendNode, scope: string): Lines {
    return block(`extend ${this.typeName(target, scope)}`, [this.fields(fields, scope)]);
  }

  private service({ name, options, methods }: Syntax.ServiceNode, scope: string): Lines {
    const printRpcType = ({ stream, type }: Syntax.RpcTypeNode): string =>
      `(${stream ? "stream " : ""}${this.typeName(type, scope)})`;
    const rpcs = methods.flatMap((method) => {
      const head = `rpc ${method.name.text} ${printRpcType(method.request)} returns ${printRpcType(method.response)}`;
      return method.options.length > 0 ? [`${head} {`, ...indent(this.options(method.options)), "};"] : `${head};`;
    });
    return block(`service ${name.text}`, [this.options(options), rpcs]);
  }

  private fields(fields: readonly Syntax.FieldNode[], scope: string): Lines {
    return this.sortIfNormalizing(fields, (a, b) => a.number - b.number).flatMap((field) => {
      const type = this.typeName(field.type, scope);
      const label = field.label && !type.startsWith("map<") ? `${field.label} ` : "";
      const head = `${label}${type} ${field.name} = ${field.number}`;
      if (isGroup(field)) return block(head, [this.fields(field.fields, scope)]);
      return `${head}${this.optionList(listOptionsAsRegistry(field))};`.split("\n");
    });
  }

  /** When normalising, names become absolute, and a map's entry message is printed as the map. */
  private typeName(node: Syntax.TypeNode, scope: string, isInMap = false): string {
    if (!this.normalize || SCALAR_TYPES.has(node.text)) return node.text;
    const found = node.map ? undefined : this.schema.types.find(node.text, scope);
    const definition = found?.definition;
    const isEntry = !isInMap && definition?.kind === "message" && isMapEntry(definition);
    const map = isEntry ? findEntryTypes(definition) : node.map;
    if (map) return `map<${map.key.text}, ${this.typeName(map.value, scope, true)}>`;
    return found ? `.${qualifyName(found)}` : node.text;
  }

  /** Entries that shared a statement stay together. When normalising, each gets its own. */
  private ranges(keyword: string, entries: readonly Syntax.Token[]): Lines {
    const rank = ({ text }: Syntax.Token): number => Number.parseInt(text, 10) || 2 ** 31;
    const statements: string[][] = [];
    let previous: Syntax.Token | undefined;
    for (const entry of this.sortIfNormalizing(entries, (a, b) => rank(a) - rank(b) || compareText(a.text, b.text))) {
      const continues = !this.normalize && previous && /^\s*,/.test(entry.source.text.slice(previous.end, entry.start));
      statements.push([...((continues && statements.pop()) || []), entry.text]);
      previous = entry;
    }
    return statements.map((texts) => `${keyword} ${texts.join(", ")};`);
  }

  private options(options: readonly Assignment[]): Lines {
    return this.assignments(options).map((assignment) => `option ${assignment};`);
  }

  private optionList(options: readonly Assignment[]): string {
    const assignments = this.assignments(options);
    if (assignments.length > 1) return ` [\n  ${assignments.join(",\n  ")}\n]`;
    return assignments.length > 0 ? ` [${assignments[0]}]` : "";
  }

  private assignments(options: readonly Assignment[]): Lines {
    const bareName = ({ name }: Assignment): string => name.replace(/[()]/g, "");
    return this.sortIfNormalizing(options, (a, b) => compareText(bareName(a), bareName(b))).map(
      ({ name, value }) => `${name} = ${value}`,
    );
  }

  private sortIfNormalizing<T>(items: readonly T[], compare: (a: T, b: T) => number): readonly T[] {
    return this.normalize ? items.toSorted(compare) : items;
  }
}

type Assignment = Pick<Syntax.OptionNode, "name" | "value">;

const LISTED_LAST = ["default", "json_name"];

/**
 * The registry lists `default` and `json_name` last, and prints a bytes default without quotes. The quotes are kept
 * here where the text would not parse without them.
 */
function listOptionsAsRegistry({ options, type }: Syntax.FieldNode): Assignment[] {
  return options
    .toSorted((a, b) => LISTED_LAST.indexOf(a.name) - LISTED_LAST.indexOf(b.name))
    .map(({ name, value }) => ({
      name,
      value: name === "default" && type.text === "bytes" ? value.replace(/^"(\w+)"$/, "$1") : value,
    }));
}

function block(head: string, sections: readonly Lines[]): Lines {
  const body = sections.flatMap((lines) => (lines.length > 0 ? ["", ...indent(lines)] : [])).slice(1);
  return body.length > 0 ? [`${head} {`, ...body, "}"] : [`${head} {}`];
}

function indent(lines: Lines): Lines {
  return lines.map((line) => `  ${line}`);
}
