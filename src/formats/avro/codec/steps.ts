// Decides how a writer's bytes become a reader's JSON, as a tree of steps. compile.ts turns the steps into JavaScript
// and plan.ts into a plan for the kernel, so schema resolution and the JSON styles are decided only here.
import { once, PairMap } from "../../../text/collections.js";
import { type AvroType, branchName, type Field, type RecordType } from "../schema/model.js";
import { matchFields, pickBranch, typesMatch } from "../schema/resolution.js";
import { describeMismatch, encodeDefault } from "./mismatches.js";
import { findRendering, hasScaleAndValue, type JsonStyle } from "./renderings.js";
import { resolveScalar, type ScalarStep } from "./scalar-steps.js";
import { takesNoBytes } from "./skip.js";

export interface Resolution {
  readonly writer: AvroType;
  readonly reader: AvroType;
  readonly style: JsonStyle;
  /** The writer's type is `bytes`, and its value is the whole body, without a length. */
  readonly unsized?: boolean;
}

export type Step =
  | { readonly kind: "text"; readonly text: string }
  /** As in a consumer, a mismatch between the two schemas fails only the messages that reach it. */
  | { readonly kind: "fail"; readonly reason: string }
  | { readonly kind: "scalar"; readonly scalar: ScalarStep }
  | { readonly kind: "union"; readonly branches: readonly Steps[] }
  | { readonly kind: "array" | "map"; readonly item: Steps; readonly mayBeEmpty: boolean }
  | RecordStep
  /** Names the field to which the steps belong, for a trace. */
  | { readonly kind: "field"; readonly name: string; readonly steps: Steps }
  /** Passes over a value. Running `asPrinted` and discarding the output does that too. */
  | { readonly kind: "skip"; readonly type: AvroType; asPrinted(): Steps }
  /** Keeps the offset of a writer's field, at which a later `revisit` runs its steps. */
  | { readonly kind: "save"; readonly field: Field }
  | { readonly kind: "revisit"; readonly field: Field; readonly steps: Steps };

export type Steps = readonly Step[];

/** Its steps are made on demand, since a record may contain itself. */
export interface RecordStep {
  readonly kind: "record";
  steps(): Steps;
}

/** Returns the JSON that the steps print for these bytes. */
type RunSteps = (steps: Steps, bytes: Uint8Array) => string;

export function resolveSteps({ writer, reader, style, unsized = false }: Resolution, run: RunSteps): Steps {
  return new Resolver(style, unsized, run).value(writer, reader);
}

const text = (json: string): Step => ({ kind: "text", text: json });
const fail = (reason: string): Steps => [{ kind: "fail", reason }];

class Resolver {
  /** One step for each pair of types, so that the uses of a named type can share a routine. */
  private readonly resolved = new PairMap<AvroType, Step>();

  constructor(
    private readonly style: JsonStyle,
    private readonly unsized: boolean,
    private readonly run: RunSteps,
  ) {}

  /** `declared` is the writer's union, where `writer` is one of its branches. */
  value(writer: AvroType, reader: AvroType, declared = writer): Steps {
    if (writer.kind === "union")
      return [{ kind: "union", branches: writer.branches.map(({ type }) => this.value(type, reader, writer)) }];
    if (reader.kind === "union") {
      const branch = pickBranch(writer, reader, declared)?.type;
      if (!branch) return fail(describeMismatch(writer, reader));
      const value = this.value(writer, branch);
      if (this.style !== "avro" || branch.kind === "null") return value;
      return [text(`{${JSON.stringify(branchName(branch))}:`), ...value, text("}")];
    }
    if (!typesMatch(writer, reader)) return fail(describeMismatch(writer, reader));
    const step = this.resolved.get(writer, reader) ?? this.matchingValue(writer, reader);
    this.resolved.set(writer, reader, step);
    return [step];
  }

  private matchingValue(writer: AvroType, reader: AvroType): Step {
    const { style } = this;
    if (writer.kind === "record" && reader.kind === "record") {
      const isDecimal = findRendering(reader, style) !== undefined && hasScaleAndValue(writer);
      if (isDecimal) return { kind: "scalar", scalar: { kind: "variable-scale-decimal", writer } };
      return { kind: "record", steps: once(() => this.record(writer, reader)) };
    }
    if ("element" in writer && "element" in reader) {
      const mayBeEmpty = writer.kind === "array" && takesNoBytes(writer.element.type);
      return { kind: writer.kind, item: this.value(writer.element.type, reader.element.type), mayBeEmpty };
    }
    return { kind: "scalar", scalar: resolveScalar(writer, reader, style, this.unsized) };
  }

  /**
   * Fields are printed in the reader's order. A writer's field that comes before the wanted one is skipped, and is
   * revisited if the reader wants it later.
   */
  private record(writer: RecordType, reader: RecordType): Steps {
    const steps: Step[] = [];
    const [passed, revisited] = [new Set<Field>(), new Set<Field>()];
    const unread = writer.fields.toReversed();
    const advanceTo = (wanted?: Field): void => {
      for (let field = unread.pop(); field; field = unread.pop()) {
        passed.add(field);
        steps.push({ kind: "save", field });
        if (field === wanted) return;
        const { type } = field.slot;
        const skip: Step = { kind: "skip", type, asPrinted: () => this.value(type, type) };
        steps.push({ kind: "field", name: field.name, steps: [skip] });
      }
    };

    const sources = matchFields(writer, reader);
    for (const [index, field] of reader.fields.entries()) {
      const source = sources.get(field);
      const value = source ? this.value(source.slot.type, field.slot.type) : this.defaultValue(field);
      const key = text(`${index === 0 ? "{" : ","}${JSON.stringify(field.name)}:`);
      const member: Steps = [key, { kind: "field", name: field.name, steps: value }];
      if (source && passed.has(source)) {
        revisited.add(source);
        steps.push({ kind: "revisit", field: source, steps: member });
      } else {
        if (source) advanceTo(source);
        steps.push(...member);
      }
    }
    advanceTo();
    steps.push(text(reader.fields.length > 0 ? "}" : "{}"));
    return steps.filter((step) => step.kind !== "save" || revisited.has(step.field));
  }

  /** A default is encoded and read back, so that it prints as any other value of its type. */
  private defaultValue(field: Field): Steps {
    const encoded = encodeDefault(field);
    if (typeof encoded === "string") return fail(encoded);
    return [text(this.run(this.value(field.slot.type, field.slot.type), encoded))];
  }
}
