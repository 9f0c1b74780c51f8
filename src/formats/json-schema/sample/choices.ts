import { getOrCompute } from "../../../text/collections.js";
import type { Site } from "../../shared/sample/site.js";
import { not, withProperty } from "../examples/constraints.js";
import { waysToBreak, without } from "../examples/negation.js";
import type { NormalSchema } from "../schema/semantics/normal-schema.js";

/** Schemas that all hold, and the keywords among them that can be met in several ways. */
export interface Conjunction {
  readonly schemas: readonly NormalSchema[];
  readonly choices: readonly Choice[];
}

export interface Choice {
  /** Fits exactly the values that fit one of the options. */
  readonly whole: NormalSchema;
  /** A union's branch says what the value is, so it is chosen first. Any other choice is made once a value fails it. */
  readonly isUnion?: boolean;
  /** In the order in which to try them. */
  listOptions(site: Site): Iterable<readonly NormalSchema[]>;
}

/** Adds schemas, with all that they refer to or list in `allOf`. */
export function conjoin(more: readonly NormalSchema[], known?: Conjunction): Conjunction {
  const schemas = new Set(known?.schemas);
  const choices = [...(known?.choices ?? [])];
  const add = (schema: NormalSchema): void => {
    if (schemas.has(schema)) return;
    schemas.add(schema);
    choices.push(...getOrCompute(choicesBySchema, schema, () => [...findChoices(schema)]));
    if (schema.target) add(schema.target());
    for (const part of schema.allOf ?? []) add(part);
  };
  for (const schema of more) add(schema);
  return { schemas: [...schemas], choices };
}

const choicesBySchema = new WeakMap<NormalSchema, readonly Choice[]>();

function* findChoices(schema: NormalSchema): Iterable<Choice> {
  const { anyOf, oneOf, not: refused, if: condition, then = {}, else: otherwise = {} } = schema;
  if (anyOf) yield union({ anyOf }, anyOf, () => []);
  if (oneOf) yield union({ oneOf }, oneOf, (chosen) => oneOf.filter((_, index) => index !== chosen).map(not));
  if (refused) yield { whole: not(refused), listOptions: () => Array.from(waysToBreak(refused), (way) => [way]) };
  if (condition) yield either([condition, then], [not(condition), otherwise]);
  for (const [name, required] of Object.entries(schema.dependentRequired ?? {}))
    yield either([withProperty(name), { required }], [without(name)]);
  for (const [name, dependent] of Object.entries(schema.dependentSchemas ?? {}))
    yield either([withProperty(name), dependent], [without(name)]);
}

function union(
  whole: NormalSchema,
  branches: readonly NormalSchema[],
  listOthers: (chosen: number) => NormalSchema[],
): Choice {
  return {
    whole,
    isUnion: true,
    *listOptions(site) {
      // As with any optional part, `null` is mostly the last resort. Without room, it and then the scalars come first.
      const nullRank = site.wantsOptional() ? 3 : 0;
      const rank = ({ type }: NormalSchema): number => {
        if (type?.every((kind) => kind === "null")) return nullRank;
        return site.hasRoom || (type && !type.includes("object")) ? 1 : 2;
      };
      const order = site.random.shuffle([...branches.entries()]).sort(([, a], [, b]) => rank(a) - rank(b));
      for (const [index, branch] of order) yield [branch, ...listOthers(index)];
    },
  };
}

function either(...options: NormalSchema[][]): Choice {
  return {
    whole: { anyOf: options.map((allOf) => ({ allOf })) },
    listOptions: ({ random }) => random.shuffle(options),
  };
}
