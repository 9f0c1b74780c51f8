import { groupBy, remember } from "../../../text/collections.js";
import type { Span } from "../../../text/source.js";
import type { ProtoSchema } from "../build.js";
import type { Definition, Extend, Field, Group, Message, ProtoFile } from "../model.js";
import type { TypedField } from "../pairs.js";
import { fullNameOf, type Located } from "../type-table.js";

/** All that a message or a group holds on the wire, with what the registry passes over. */
export interface Body {
  readonly path: string;
  readonly span: Span;
  /** Absent for a group. */
  readonly message?: Message;
  readonly numbers: ReadonlyMap<number, Entry>;
  readonly names: ReadonlyMap<string, Entry>;
}

export interface Entry extends TypedField {
  readonly field: Field | Group;
  readonly syntax: ProtoFile["syntax"];
  /** Set for what the registry never compares. */
  readonly hidden?: "group" | "extension" | undefined;
  /** The full name of the message in which its type is looked up. */
  readonly scope: string;
}

/** The bodies of one version. */
export class Bodies {
  /** The root's extensions by the message that they extend. Those of descriptors are options, and hold no data. */
  readonly extensions: ReadonlyMap<Definition | undefined, readonly Extension[]>;
  private readonly known = new Map<Message | Group, Body>();

  constructor(readonly schema: ProtoSchema) {
    const { root, types } = schema;
    const within = (owner: ProtoFile | Message, scope: string): Extension[] => [
      ...owner.extends.flatMap((extend) => {
        const target = types.find(extend.target.text, scope);
        return target && !fullNameOf(target).startsWith("google.protobuf.") ? { extend, scope, target } : [];
      }),
      ...owner.types.flatMap((definition) =>
        definition.kind === "message" ? within(definition, fullNameOf({ definition, file: root })) : [],
      ),
    ];
    this.extensions = groupBy(within(root, root.package?.text ?? ""), ({ target }) => target.definition);
  }

  ofMessage(type: Located<Message>): Body {
    const { definition: message, file } = type;
    return remember(this.known, message, () => {
      const site = { scope: fullNameOf(type), syntax: file.syntax };
      const entries = [
        ...message.fields.map((field) => this.entry(field, site)),
        ...message.groups.map((group) => this.entry(group, { ...site, hidden: "group" })),
        ...(this.extensions.get(message) ?? []).flatMap(({ extend, scope }) =>
          extend.fields.map((field) => this.entry(field, { scope, syntax: "proto2", hidden: "extension" })),
        ),
      ];
      return { path: message.path, span: message.name, message, ...indexed(entries) };
    });
  }

  ofGroup(group: Group, { scope, syntax }: Entry, owner: Body): Body {
    return remember(this.known, group, () => {
      const entries = group.fields.map((field) => this.entry(field, { scope, syntax, hidden: "group" }));
      return { path: `${owner.path}.${group.name}`, span: group, ...indexed(entries) };
    });
  }

  private entry(field: Field, { scope, syntax, hidden }: Pick<Entry, "scope" | "syntax" | "hidden">): Entry {
    return { field, type: this.schema.types.resolve(field.type, scope), scope, syntax, hidden };
  }
}

interface Extension {
  readonly extend: Extend;
  readonly scope: string;
  readonly target: Located;
}

function indexed(entries: readonly Entry[]): Pick<Body, "numbers" | "names"> {
  const [numbers, names] = [new Map<number, Entry>(), new Map<string, Entry>()];
  for (const entry of entries) {
    numbers.set(entry.field.number, entry);
    names.set(entry.field.name, entry);
  }
  return { numbers, names };
}
