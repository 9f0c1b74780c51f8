import { childPath } from "../../compat/outline.js";
import { areKeysData } from "./keys.js";
import type { TextKind } from "./literals.js";
import { isIdentifier, pascalCase, singular, wordsOf } from "./names.js";
import type { Observed } from "./observed.js";

/** The type of a place, in no format yet. One without forms has only ever been null, or an empty list's item. */
export interface Sketch {
  readonly isNullable: boolean;
  readonly forms: readonly Form[];
}

export type Form =
  | { readonly kind: "boolean" | "int" | "double" }
  | { readonly kind: "long"; readonly isMillis?: boolean }
  | { readonly kind: "string"; readonly text: TextKind }
  | { readonly kind: "array" | "map"; readonly element: Sketch }
  | EnumForm
  | RecordForm;

/** Wishes for a type's name: `Address`, and `OrderAddress` if that is taken. */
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

/** Where a value stands, for its names and for notes. */
export interface Place {
  readonly key: string;
  readonly owner: string;
  readonly path: string;
  /** It is one of several types there. A reader of JSON could not tell a date or a symbol from a text beside it. */
  readonly isMixed?: boolean;
}

/** Gets each choice that a person should look at. */
export type Tell = (note: string) => void;

const TIME_WORDS = /^(at|time|timestamp|ts|date|created|updated)$/;
const ENUM_WORDS = /^(status|state|type|kind|level|size|category|mode|tier|channel|method|role|stage|priority|op)$/;
/** The years 2001 to 2096, in milliseconds. */
const MILLIS = { least: 1e12, most: 4e12 };

export class Sketcher {
  constructor(private readonly tell: Tell) {}

  /** A message is a record even where its keys look like data, as long as they can be listed. */
  root(observed: Observed, name: string): Sketch {
    const place = { key: name, owner: "", path: name };
    const isRecord = observed.kinds.join() === "object" && !observed.values;
    return isRecord
      ? { isNullable: false, forms: [this.record(observed, place, [name])] }
      : this.sketch(observed, place);
  }

  field(observed: Observed, key: string, owner: Omit<Place, "key">, isOptional: boolean): FieldSketch {
    const path = childPath(owner.path, key);
    return { key, path, isOptional, ...this.sketch(observed, { key, owner: owner.owner, path }) };
  }

  sketch(observed: Observed, given: Place): Sketch {
    const { kinds, counts } = observed;
    const place = { ...given, isMixed: given.isMixed || kinds.length > 1 };
    if (kinds.length === 0) this.tell(`${place.path} never has a value, so its type is a guess.`);
    if (kinds.length > 1) this.tell(`${place.path} has values of several types: ${kinds.join(", ")}.`);
    return { isNullable: counts.null > 0, forms: kinds.map((kind) => this.form(kind, observed, place)) };
  }

  private form(kind: string, observed: Observed, place: Place): Form {
    const name = pascalCase(place.key);
    const names = [name, place.owner + name] as const;
    const inner = (of: Observed) =>
      this.sketch(of, { key: singular(place.key), owner: place.owner, path: `${place.path}[]` });
    if (kind === "boolean") return { kind };
    if (kind === "number") return this.number(observed, place);
    if (kind === "array" && observed.items) return { kind, element: inner(observed.items) };
    if (kind === "string") {
      const symbols = place.isMixed ? undefined : symbolsOf(observed, place.key);
      if (!symbols) return { kind, text: (!place.isMixed && observed.text) || "plain" };
      this.tell(`${place.path} is an enum of ${symbols.join(", ")}. Add any symbol that the samples lack.`);
      return { kind: "enum", names, symbols };
    }
    const isMap = observed.values || observed.members.size === 0 || areKeysData(observed);
    return isMap ? { kind: "map", element: inner(observed.allMembers()) } : this.record(observed, place, names);
  }

  private number({ number = "int", least, most }: Observed, { key, path, isMixed }: Place): Form {
    const isRounded = number === "huge" || (number === "double" && Math.max(-least, most) > Number.MAX_SAFE_INTEGER);
    if (isRounded) this.tell(`${path} has numbers so large that a double may lose some of their digits.`);
    if (number !== "long") return { kind: number === "int" ? "int" : "double" };
    const isMillis = least >= MILLIS.least && most <= MILLIS.most && TIME_WORDS.test(wordsOf(key).at(-1) ?? "");
    return { kind: "long", isMillis: isMillis && !isMixed };
  }

  private record({ members, counts }: Observed, { path }: Place, names: Named["names"]): RecordForm {
    const owner = { owner: names[0], path };
    const fields = [...members].map(([key, member]) => this.field(member, key, owner, member.count < counts.object));
    return { kind: "record", names, fields };
  }
}

/** A few words, each seen again and again, which their capitals or their key mark as a closed set. */
function symbolsOf({ texts, counts }: Observed, key: string): string[] | undefined {
  if (!texts || texts.size < 2 || texts.size > 16 || counts.string < 10 * texts.size) return undefined;
  const symbols = [...texts.keys()].sort();
  const words = wordsOf(key);
  const areCapitals = symbols.every((symbol) => /^[A-Z][A-Z_]+\d?$/.test(symbol));
  const isOpenSet = words.some((word) => /^(id|name|code|sku|currency|country|region)$/.test(word));
  const isMarked = !isOpenSet && (areCapitals || ENUM_WORDS.test(words.at(-1) ?? ""));
  // A word that came only once or twice says that more are yet to come.
  return isMarked && symbols.every(isIdentifier) && Math.min(...texts.values()) >= 3 ? symbols : undefined;
}

/** Equal for types that are the same, wherever they stand. */
export function identityOf(form: EnumForm | RecordForm): string {
  return JSON.stringify(form, (key, value) => (key === "path" ? undefined : key === "names" ? value[0] : value));
}
