import { itemsOf, stringOf } from "../../../text/json-tree.js";
import type { Answer, Question } from "./demand.js";
import { isWithin, keepsFormat, keepsStep, limitOf, MEASURES, tightest } from "./limits.js";
import { coversPattern } from "./pattern-reach.js";
import { type Kind, keyOf, kindsNamedBy } from "./shape.js";

/** A keyword that says nothing about the values of other types. */
export function about(kinds: readonly Kind[], answer: Answer): Answer {
  return (question) => (question.writer.kinds().some((kind) => kinds.includes(kind)) ? answer(question) : []);
}

function promised(holds: (question: Question) => boolean): Answer {
  return (question) => (holds(question) ? [] : question.unmet());
}

const listed = promised(({ keyword, value, writer }) => {
  const allowed = new Set((keyword === "const" ? [value] : itemsOf(value)).map(keyOf));
  const few: Partial<Record<Kind, string[]>> = { null: ["null"], boolean: ["true", "false"] };
  const written = writer.values()?.map(keyOf) ?? writer.kinds().flatMap((kind) => few[kind] ?? "");
  return written.every((key) => allowed.has(key));
});

const bounds = MEASURES.flatMap((measure) =>
  (["lower", "upper"] as const).flatMap((side) => {
    const answer = promised(({ reader, keyword, writer }) => {
      const limit = limitOf(reader, keyword);
      return !limit || isWithin(tightest(writer, measure, side), limit);
    });
    return measure[side].map((keyword) => [keyword, about(measure.kinds, answer)] as const);
  }),
);

// Listed values are not run through a pattern or a format: whoever adds one beside a list means them to fit.
const pattern = promised(
  ({ value, writer }) =>
    writer.values() !== undefined ||
    writer.all("pattern").some((own) => coversPattern(stringOf(value) ?? "", stringOf(own) ?? "")),
);
const format = promised(
  ({ value, writer }) => writer.values() !== undefined || keepsFormat(writer, stringOf(value) ?? ""),
);
const multipleOf = promised(({ value, writer }) => value.kind !== "number" || keepsStep(writer, value.literal));
const uniqueItems = promised(
  ({ value, writer }) => keyOf(value) !== "true" || writer.all("uniqueItems").some((own) => keyOf(own) === "true"),
);

export const valueKeywords: readonly (readonly [string, Answer])[] = [
  ["type", promised(({ value, writer }) => writer.kinds().every((kind) => kindsNamedBy(value).includes(kind)))],
  ["enum", listed],
  ["const", listed],
  ...bounds,
  ["pattern", about(["string"], pattern)],
  ["format", about(["string"], format)],
  ["multipleOf", about(["integer", "fraction"], multipleOf)],
  ["uniqueItems", about(["array"], uniqueItems)],
];
