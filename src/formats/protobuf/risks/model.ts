import { getOrCompute, groupBy } from "../../../text/collections.js";
import type { Span } from "../../../text/source.js";
import type { ProtoSchema } from "../schema/build.js";
import type { Extension } from "../schema/extensions.js";
import { listExtensions } from "../schema/extensions.js";
import type { PrimitiveType } from "../schema/field-semantics.js";
import type {
  DefinitionNode,
  EnumNode,
  FieldNode,
  GroupNode,
  MessageNode,
  SyntaxVersion,
} from "../schema/syntax-tree.js";
import type { ResolvedType } from "../schema/type-table.js";
import { type Located, qualifyName } from "../schema/type-table.js";
import type { TypedField } from "../verdict/pairs.js";

/** A message or a group with every field that it can have on the wire, including groups and extensions. */
export interface RiskMessage {
  readonly path: string;
  readonly span: Span;
  /** Absent for a group. */
  readonly message?: MessageNode;
  readonly byNumber: ReadonlyMap<number, RiskField>;
  readonly byName: ReadonlyMap<string, RiskField>;
}

export interface RiskField extends TypedField {
  readonly field: FieldNode;
  readonly syntax: SyntaxVersion;
  /** Set if the field is a group, is in one, or is an extension. The registry never compares these. */
  readonly uncheckedIn?: "group" | "extension" | undefined;
  /** The full name of the message or package from which the field's type is looked up. */
  readonly scope: string;
  /** The model that has the message which the field may hold. */
  readonly model: RiskModel;
}

/** Builds the `RiskMessage`s of one version of a schema, each on first use. */
export class RiskModel {
  /**
   * The root file's extensions by target. Those of `google.protobuf` types declare options, not data, and are left out.
   */
  readonly extensions: ReadonlyMap<DefinitionNode | undefined, readonly Extension[]>;
  private readonly cache = new Map<MessageNode | GroupNode, RiskMessage>();

  constructor(readonly schema: ProtoSchema) {
    const extensions = listExtensions(schema.root, schema.types).filter(
      ({ target }) => !qualifyName(target).startsWith("google.protobuf."),
    );
    this.extensions = groupBy(extensions, ({ target }) => target.definition);
  }

  getMessage(type: Located<MessageNode>): RiskMessage {
    const { definition: message, file } = type;
    return getOrCompute(this.cache, message, () => {
      const context = { scope: qualifyName(type), syntax: file.syntax };
      const fields = message.fields.map((field) => this.toRiskField(field, context));
      for (const group of message.groups) fields.push(this.toRiskField(group, { uncheckedIn: "group", ...context }));
      for (const {
        extend,
        scope,
        file: { syntax },
      } of this.extensions.get(message) ?? []) {
        for (const field of extend.fields)
          fields.push(this.toRiskField(field, { scope, syntax, uncheckedIn: "extension" }));
      }
      const { byNumber, byName } = indexFields(fields);
      return { path: message.path, span: message.name, message, byNumber, byName };
    });
  }

  getGroup(group: GroupNode, { scope, syntax }: RiskField, owner: RiskMessage): RiskMessage {
    return getOrCompute(this.cache, group, () => {
      const fields = group.fields.map((field) => this.toRiskField(field, { scope, syntax, uncheckedIn: "group" }));
      return { path: `${owner.path}.${group.name}`, span: group, ...indexFields(fields) };
    });
  }

  private toRiskField(
    field: FieldNode,
    { scope, syntax, uncheckedIn }: Pick<RiskField, "scope" | "syntax" | "uncheckedIn">,
  ): RiskField {
    return { field, type: this.schema.types.resolve(field.type, scope), scope, syntax, uncheckedIn, model: this };
  }
}

function indexFields(fields: readonly RiskField[]): Pick<RiskMessage, "byNumber" | "byName"> {
  const byNumber = new Map<number, RiskField>();
  const byName = new Map<string, RiskField>();
  for (const each of fields) {
    byNumber.set(each.field.number, each);
    byName.set(each.field.name, each);
  }
  return { byNumber, byName };
}

/** The enum that a field holds, directly or as a map's value. */
export function getEnum(type: ResolvedType): EnumNode | undefined {
  const definition = getTarget(type)?.definition;
  return definition?.kind === "enum" ? definition : undefined;
}

/** The message or enum that a field holds, directly or as a map's value. */
export function getTarget(type: ResolvedType): Located | undefined {
  return type.kind === "map" ? getTarget(type.value) : type.target;
}

export function asPrimitive(type: ResolvedType): PrimitiveType | undefined {
  if (type.kind !== "scalar") return undefined;
  return { name: type.name, encoding: type.encoding, constants: getEnum(type)?.constants };
}
