import { childPath } from "../../../compat/outline.js";
import { areKeysData } from "./keys.js";
import type { TextKind } from "./literals.js";
import { isIdentifier, pascalCase, singular, splitWords } from "./names.js";
import type { Observed } from "./observed.js";

/**
 * An inferred type that belongs to no format yet: a union of `forms`. It has no forms if only null was seen, or if it
 * is the item of a list that was always empty.
 */
export interface Sketch {
  readonly isNullable: boolean;
  readonly forms: readonly Form[];
}

/** One alternative of a sketch. There is one for each kind of JSON value that was seen. */
export type Form =
  | { readonly kind: "boolean" | "int" | "double" }
  | { readonly kind: "long"; readonly isMillis?: boolean }
  | { readonly kind: "string"; readonly text: TextKind }
  | { readonly kind: "array" | "map"; readonly element: Sketch }
  | EnumForm
  | RecordForm;

/** Candidates for a type's name, best first: `Address`, then `OrderAddress` if that is taken. */
interface Named {
  readonly names: readonly [string, ...string[]];
}

export interface EnumForm extends Named {
  readonly kind: "enum";
  readonly symbols: readonly string[];
}

export interface RecordForm extends Named {
  readonly kind: "record";
  readonly fields: readonly FieldSketch[];
}

export interface FieldSketch extends Sketch {
  readonly key: string;
  readonly path: string;
  readonly isOptional: boolean;
}

/** Where a value is in the samples, for naming its type and for notes. */
export interface SketchContext {
  readonly key: string;
  readonly owner: string;
  readonly path: string;
  /** The values there have several types. A JSON reader could then not tell a date or an enum symbol from a string. */
  readonly isMixed?: boolean;
}

/** Receives a note on each guess that a person should review. */
export type OnNote = (note: string) => void;

const TIME_KEY_SUFFIXES = /^(at|time|timestamp|ts|date|created|updated)$/;
const ENUM_KEY_SUFFIXES =
  /^(status|state|type|kind|level|size|category|mode|tier|channel|method|role|stage|priority|op)$/;
/** The years 2001 to 2096, in milliseconds. */
const PLAUSIBLE_MILLIS = { min: 1e12, max: 4e12 };

/** Turns the statistics of samples into a sketch. Every guess that is the same for all formats is made here. */
export class Sketcher {
  constructor(private readonly onNote: OnNote) {}

  /** The root is a record even if its keys look like data, unless there were too many keys to keep. */
  root(observed: Observed, name: string): Sketch {
    const context = { key: name, owner: "", path: name };
    const isRecord = observed.kinds.join() === "object" && !observed.values;
    return isRecord
      ? { isNullable: false, forms: [this.record(observed, context, [name])] }
      : this.sketch(observed, context);
  }

  field(observed: Observed, key: string, owner: Omit<SketchContext, "key">, isOptional: boolean): FieldSketch {
    const path = childPath(owner.path, key);
    return { key, path, isOptional, ...this.sketch(observed, { key, owner: owner.owner, path }) };
  }

  sketch(observed: Observed, given: SketchContext): Sketch {
    const { kinds, counts } = observed;
    const context = { ...given, isMixed: given.isMixed || kinds.length > 1 };
    if (kinds.length === 0) this.onNote(`${context.path} never has a value, so its type is a guess.`);
    if (kinds.length > 1) this.onNote(`${context.path} has values of several types: ${kinds.join(", ")}.`);
    return { isNullable: counts.null > 0, forms: kinds.map((kind) => this.form(kind, observed, context)) };
  }

  private form(kind: string, observed: Observed, context: SketchContext): Form {
    const name = pascalCase(context.key);
    const names = [name, context.owner + name] as const;
    const sketchElement = (elements: Observed) =>
      this.sketch(elements, { key: singular(context.key), owner: context.owner, path: `${context.path}[]` });
    if (kind === "boolean") return { kind };
    if (kind === "number") return this.number(observed, context);
    if (kind === "array" && observed.items) return { kind, element: sketchElement(observed.items) };
    if (kind === "string") {
      const symbols = context.isMixed ? undefined : findEnumSymbols(observed, context.key);
      if (!symbols) return { kind, text: (!context.isMixed && observed.text) || "plain" };
      this.onNote(`${context.path} is an enum of ${symbols.join(", ")}. Add any symbol that the samples lack.`);
      return { kind: "enum", names, symbols };
    }
    const isMap = observed.values || observed.members.size === 0 || areKeysData(observed);
    return isMap
      ? { kind: "map", element: sketchElement(observed.allMembers()) }
      : this.record(observed, context, names);
  }

  private number({ number = "int", min, max }: Observed, { key, path, isMixed }: SketchContext): Form {
    const isRounded = number === "huge" || (number === "double" && Math.max(-min, max) > Number.MAX_SAFE_INTEGER);
    if (isRounded) this.onNote(`${path} has numbers so large that a double may lose some of their digits.`);
    if (number !== "long") return { kind: number === "int" ? "int" : "double" };
    const isMillis =
      min >= PLAUSIBLE_MILLIS.min &&
      max <= PLAUSIBLE_MILLIS.max &&
      TIME_KEY_SUFFIXES.test(splitWords(key).at(-1) ?? "");
    return { kind: "long", isMillis: isMillis && !isMixed };
  }

  private record({ members, counts }: Observed, { path }: SketchContext, names: Named["names"]): RecordForm {
    const owner = { owner: names[0], path };
    const fields = [...members].map(([key, member]) => this.field(member, key, owner, member.count < counts.object));
    return { kind: "record", names, fields };
  }
}

/** Strings are an enum if they are a few identifiers, each seen often, and their capitals or their key suggest one. */
function findEnumSymbols({ stringCounts, counts }: Observed, key: string): string[] | undefined {
  if (!stringCounts || stringCounts.size < 2 || stringCounts.size > 16 || counts.string < 10 * stringCounts.size)
    return undefined;
  const symbols = [...stringCounts.keys()].sort();
  const words = splitWords(key);
  const areCapitals = symbols.every((symbol) => /^[A-Z][A-Z_]+\d?$/.test(symbol));
  const isOpenSet = words.some((word) => /^(id|name|code|sku|currency|country|region)$/.test(word));
  const looksLikeEnum = !isOpenSet && (areCapitals || ENUM_KEY_SUFFIXES.test(words.at(-1) ?? ""));
  // A value that was seen only once or twice suggests that others have not been seen yet.
  return looksLikeEnum && symbols.every(isIdentifier) && Math.min(...stringCounts.values()) >= 3 ? symbols : undefined;
}

/** A key that is equal for identical types, wherever in the samples they occur. */
export function structuralKey(form: EnumForm | RecordForm): string {
  return JSON.stringify(form, (key, value) => (key === "path" ? undefined : key === "names" ? value[0] : value));
}
