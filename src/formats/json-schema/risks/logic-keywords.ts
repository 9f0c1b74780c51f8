import { allBest } from "../../../text/collections.js";
import type { Answer, Demand, Question } from "./demand.js";
import type { Layer } from "./layer.js";
import { Shape } from "./shape.js";

const alternatives: Answer = (question) => {
  const { reader, keyword, writer, isSame } = question;
  const list = reader.at(question.value);
  const twin = (layer: Layer): boolean =>
    layer.get(keyword) !== undefined && isSame(list, layer.at(layer.get(keyword) ?? layer.json));
  if (writer.layers.some(twin)) return [];
  return casesOf(writer).flatMap((each) => [
    ...inNearestBranch(each, question),
    ...(keyword === "oneOf" ? newOverlap(each, question) : []),
  ]);
};

function casesOf(writer: Shape): Shape[] {
  return writer.kinds().length === 0 ? [] : (writer.branches()?.flatMap(casesOf) ?? [writer]);
}

/** Nothing if some branch takes the writer's case; else what its likeliest successor asks. */
function inNearestBranch(writer: Shape, question: Question): readonly Demand[] {
  const { reader, keyword, compare, isSame, overlap, unmet } = question;
  const branches = overlap.candidates(writer, reader, keyword);
  if (branches.some((branch) => writer.layers.some((layer) => isSame(branch, layer)))) return [];
  const near = branches.filter((branch) => overlap.holds(writer, [branch]));
  const answers: (readonly Demand[])[] = [];
  for (const branch of new Set([...near, ...branches])) {
    const demands = compare(branch, writer);
    if (demands.length === 0) return [];
    answers.push(demands);
  }
  const cases = writer.cases();
  if (cases.length > 1) return cases.flatMap((each) => inNearestBranch(each, question));
  const isOfType = (demands: readonly Demand[]): boolean =>
    !demands.some((demand) => demand.keyword === "type" && demand.writer === writer);
  const candidates = near.length > 0 ? answers.slice(0, near.length) : answers.filter(isOfType);
  // Which branch is the successor is a guess, so one reason stands for all that it would give.
  return allBest(candidates, ({ length }) => -length)[0]?.slice(0, 1) ?? unmet();
}

/** `oneOf` refuses a value that fits two branches. Those that overlapped before lose nothing. */
function newOverlap(writer: Shape, { reader, isSame, overlap, unmet }: Question): Demand[] {
  const owners = writer.layers.filter((layer) => layer.get("oneOf"));
  const isOld = (branch: Layer): boolean =>
    owners.some((owner) => owner.list("oneOf").some((own) => isSame(branch, own)));
  const met = overlap.branchesMet(writer, reader, "oneOf");
  if (met.length < 2 || owners.some((owner) => overlap.branchesMet(writer, owner, "oneOf").length >= met.length))
    return [];
  return unmet((met.findLast((branch) => !isOld(branch)) ?? met[1])?.json);
}

const condition: Answer = ({ reader, writer, compare, isSame, overlap }) => {
  const test = reader.child("if");
  if (!test) return [];
  const owners = writer.layers.filter((layer) => layer.child("if"));
  const implies = (from: Layer | undefined, to: Layer | undefined): boolean =>
    isSame(from, to) || compare(to, writer.and(from)).length === 0;
  const thens = owners.filter((owner) => implies(test, owner.child("if"))).map((owner) => owner.child("then"));
  const elses = owners.filter((owner) => implies(owner.child("if"), test)).map((owner) => owner.child("else"));
  const canFail = compare(test, writer).length > 0;
  return [
    ...(overlap.holds(writer, [test]) ? compare(reader.child("then"), writer.and(test, ...thens), { zone: "if" }) : []),
    ...(canFail ? compare(reader.child("else"), writer.and(...elses), { zone: "if" }) : []),
  ];
};

const negation: Answer = ({ reader, writer, compare, overlap, unmet }) => {
  const excluded = reader.child("not");
  if (!excluded || !overlap.holds(writer, [excluded])) return [];
  const own = writer.layers.flatMap((layer) => layer.child("not") ?? []);
  return own.some((layer) => compare(layer, new Shape([excluded])).length === 0) ? [] : unmet();
};

export const logicKeywords: readonly (readonly [string, Answer])[] = [
  ["$ref", ({ reader, writer, compare }) => compare(reader.target(), writer)],
  ["$dynamicRef", ({ reader, writer, compare }) => compare(reader.target(), writer)],
  ["allOf", ({ reader, writer, compare }) => reader.list("allOf").flatMap((member) => compare(member, writer))],
  ["anyOf", alternatives],
  ["oneOf", alternatives],
  ["if", condition],
  ["not", negation],
];
