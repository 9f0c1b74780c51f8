import { compareText } from "../../text/wording.js";
import type { ProtoSchema } from "./build.js";
import type * as Proto from "./model.js";
import { isMapEntry } from "./model.js";
import { entryTypes, fullNameOf, SCALARS } from "./type-table.js";

/** The file as the registry prints it: without comments, and with each kind of declaration in its own place. */
export function reprint(schema: ProtoSchema, _unit: unknown, normalize: boolean): string {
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
    const statesSyntax = root.statesSyntax && !(this.normalize && root.syntax === "proto2");
    return [
      ...(statesSyntax ? [`syntax = "${root.syntax}";`] : []),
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

  private types(types: readonly Proto.Definition[]): Lines {
    const messages = types.filter((type) => type.kind === "message");
    return [
      ...messages.filter((type) => !(this.normalize && isMapEntry(type))).flatMap((type) => this.message(type)),
      ...types.filter((type) => type.kind === "enum").flatMap((type) => this.enum(type)),
    ];
  }

  private message(message: Proto.Message): Lines {
    const scope = fullNameOf({ definition: message, file: this.schema.root });
    const membersOf = (fields: readonly Proto.Field[], oneof?: Proto.Oneof): Lines =>
      this.fields(
        fields.filter((field) => field.oneof === oneof),
        scope,
      );
    const lowest = (oneof: Proto.Oneof): number =>
      Math.min(...message.fields.filter((field) => field.oneof === oneof).map(({ number }) => number));
    const oneofs = this.sorted(message.oneofs, (a, b) => lowest(a) - lowest(b)).flatMap((oneof) =>
      block(`oneof ${oneof.name.text}`, [
        this.options(oneof.options),
        membersOf(message.fields, oneof),
        membersOf(message.groups, oneof),
      ]),
    );
    return block(`message ${message.name.text}`, [
      this.ranges("reserved", message.reserved),
      this.options(message.options),
      membersOf(message.fields),
      oneofs,
      membersOf(message.groups),
      this.ranges("extensions", message.extensionRanges),
      message.extends.flatMap((extend) => this.extend(extend, scope)),
      this.types(message.types),
    ]);
  }

  private enum({ name, reserved, options, constants }: Proto.Enum): Lines {
    const values = this.sorted(constants, (a, b) => a.number - b.number || compareText(a.name, b.name));
    return block(`enum ${name.text}`, [
      this.ranges("reserved", reserved),
      [
        ...this.options(options),
        ...values.flatMap((each) => `${each.name} = ${each.number}${this.optionList(each.options)};`.split("\n")),
      ],
    ]);
  }

  private extend({ target, fields }: Proto.Extend, scope: string): Lines {
    return block(`extend ${this.typeName(target, scope)}`, [this.fields(fields, scope)]);
  }

  private service({ name, options, methods }: Proto.Service, scope: string): Lines {
    const payload = ({ stream, type }: Proto.Payload): string =>
      `(${stream ? "stream " : ""}${this.typeName(type, scope)})`;
    const rpcs = methods.flatMap((method) => {
      const head = `rpc ${method.name.text} ${payload(method.request)} returns ${payload(method.response)}`;
      return method.options.length > 0 ? [`${head} {`, ...indented(this.options(method.options)), "};"] : `${head};`;
    });
    return block(`service ${name.text}`, [this.options(options), rpcs]);
  }

  private fields(fields: readonly (Proto.Field | Proto.Group)[], scope: string): Lines {
    return this.sorted(fields, (a, b) => a.number - b.number).flatMap((field) => {
      const type = this.typeName(field.type, scope);
      const label = field.label && !type.startsWith("map<") ? `${field.label} ` : "";
      const head = `${label}${type} ${field.name} = ${field.number}`;
      if ("fields" in field) return block(head, [this.fields(field.fields, scope)]);
      return `${head}${this.optionList(asRegistryListsThem(field))};`.split("\n");
    });
  }

  /** Normalised, a name is absolute, and the entry message of a map is the map. */
  private typeName(use: Proto.TypeUse, scope: string, isInMap = false): string {
    if (!this.normalize || SCALARS.has(use.text)) return use.text;
    const found = use.map ? undefined : this.schema.types.find(use.text, scope);
    const definition = found?.definition;
    const isEntry = !isInMap && definition?.kind === "message" && isMapEntry(definition);
    const map = isEntry ? entryTypes(definition) : use.map;
    if (map) return `map<${map.key.text}, ${this.typeName(map.value, scope, true)}>`;
    return found ? `.${fullNameOf(found)}` : use.text;
  }

  /** The entries of one statement stay together, until they are normalised. */
  private ranges(keyword: string, entries: readonly Proto.Word[]): Lines {
    const rank = ({ text }: Proto.Word): number => Number.parseInt(text, 10) || 2 ** 31;
    const statements: string[][] = [];
    let previous: Proto.Word | undefined;
    for (const entry of this.sorted(entries, (a, b) => rank(a) - rank(b) || compareText(a.text, b.text))) {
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
    const bare = ({ name }: Assignment): string => name.replace(/[()]/g, "");
    return this.sorted(options, (a, b) => compareText(bare(a), bare(b))).map(({ name, value }) => `${name} = ${value}`);
  }

  private sorted<T>(items: readonly T[], compare: (a: T, b: T) => number): readonly T[] {
    return this.normalize ? items.toSorted(compare) : items;
  }
}

type Assignment = Pick<Proto.Option, "name" | "value">;

const LISTED_LAST = ["default", "json_name"];

/** The registry leaves the quotes off a default for bytes. Here they stay wherever the text would not parse again. */
function asRegistryListsThem({ options, type }: Proto.Field): Assignment[] {
  return options
    .toSorted((a, b) => LISTED_LAST.indexOf(a.name) - LISTED_LAST.indexOf(b.name))
    .map(({ name, value }) => ({
      name,
      value: name === "default" && type.text === "bytes" ? value.replace(/^"(\w+)"$/, "$1") : value,
    }));
}

function block(head: string, sections: readonly Lines[]): Lines {
  const body = sections.flatMap((lines) => (lines.length > 0 ? ["", ...indented(lines)] : [])).slice(1);
  return body.length > 0 ? [`${head} {`, ...body, "}"] : [`${head} {}`];
}

function indented(lines: Lines): Lines {
  return lines.map((line) => `  ${line}`);
}
