import type { Claim } from "../../../compat/example.js";
import { isBreaking, spanOf } from "../../../compat/finding.js";
import type { FieldType, MessageType } from "../codec/descriptors.js";
import { below, constantAt, type Focus, inside, type Site } from "./sites.js";
import type { Fields, Values } from "./values.js";

/** Some settings of a few fields, to be tried apart from whatever else is wrong with the schemas. */
export interface Trial {
  readonly site: Site;
  /** The first is the field that the trial is about. */
  readonly numbers: readonly [number, ...number[]];
  readonly settings: readonly Fields[];
}

export function* trialsAt(focus: Focus, claim: Claim, values: Values): Iterable<Trial> {
  const { id } = claim.rule;
  if (id === "protobuf/oneof-joins-fields") return yield* together(focus, values);
  yield alone(focus, claim, values);
  // A message of another type does harm through its fields.
  if (id !== "protobuf/type-changed" && isBreaking(claim)) return;
  for (const site of inside(focus).flatMap((each) => [...below(each)])) {
    for (const number of new Set([...site.writer.fields().keys(), ...site.reader.fields().keys()])) {
      yield alone({ site, number }, claim, values);
      yield* together({ site, number }, values);
    }
  }
}

function alone({ site, number }: Focus, claim: Claim, values: Values): Trial {
  const field = site.writer.fields().get(number);
  const set = field ? values.settingsOf(field, constantAt(field, spanOf(claim.writer))) : [];
  const unset = field?.presence === "required" || site.writer.isEntry ? [] : [{}];
  const isAboutAbsence = site.reader.fields().get(number)?.presence === "required" && /required/.test(claim.rule.id);
  return { site, numbers: [number], settings: isAboutAbsence ? [...unset, ...set] : [...set, ...unset] };
}

/** With another field that the writer can set beside it, and that shares a oneof with it for the reader. */
function* together({ site, number }: Focus, values: Values): Iterable<Trial> {
  const [field, oneof] = [site.writer.fields().get(number), site.reader.fields().get(number)?.oneof];
  if (!field || !oneof) return;
  for (const other of site.writer.fields().values()) {
    const isApart = other !== field && (!field.oneof || other.oneof !== field.oneof);
    if (!isApart || site.reader.fields().get(other.number)?.oneof !== oneof) continue;
    const both = { ...values.settingsOf(field)[0], ...values.settingsOf(other)[0] };
    yield { site, numbers: [number, other.number], settings: [both] };
  }
}

export function cutDown(type: MessageType, numbers: readonly number[]): MessageType {
  const fields = new Map(
    [...numbers]
      .sort((a, b) => a - b)
      .flatMap((number) => {
        const field = type.fields().get(number);
        return field ? [[number, field] as const] : [];
      }),
  );
  return { ...type, fields: () => fields };
}

/** Whether a field means the same on both sides, so that values which arrive intact are also understood. */
export function meansTheSame({ site, numbers: [number] }: Trial): boolean {
  const [field, counterpart] = [site.writer.fields().get(number), site.reader.fields().get(number)];
  return !field || (counterpart !== undefined && meaningOf(field) === meaningOf(counterpart));
}

function meaningOf({ name, type, declared }: FieldType): string {
  const stated = declared?.options.findLast((option) => option.name === "default")?.value;
  const constants = type.kind === "enum" ? type.constants.map((each) => `${each.name}=${each.number}`) : [];
  return [name, type.kind, "name" in type ? type.name : "", stated, ...constants].join(" ");
}
