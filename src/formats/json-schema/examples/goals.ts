import type { Claim } from "../../../compat/example.js";
import { isBreaking } from "../../../compat/finding.js";
import { shapeRules } from "../shape-rules.js";
import { KINDS, not, type Shape, withItem, withProperty } from "./shape.js";
import { type Arrival, type Key, routeOf, type Side, type Site, type Sites } from "./sites.js";
import type { Target } from "./targets.js";

/** A message that would show one finding: it reaches the place, and breaks the reader's rule there. */
export interface Goal extends Pick<Target, "keyword" | "part"> {
  readonly shape: Shape;
  readonly path: readonly Key[];
}

export interface Goals {
  /** The most telling first. */
  readonly goals: Iterable<Goal>;
  /** If no value fits this, the finding harms none. */
  readonly proof?: Shape | undefined;
}

/** The two targets, each with its arrival at one site or at the site's parent. */
interface Meeting extends Record<Side, Target & { readonly arrival: Arrival }> {
  readonly path: readonly Key[];
}

const MAX_MEETINGS = 3;

const NO_STRING: Shape = { type: KINDS.filter((kind) => kind !== "string") };

export function goalsFor(claim: Claim, targets: Record<Side, readonly Target[]>, sites: Sites): Goals {
  const isOmission = claim.rule.id === "json/property-required";
  const found = meetingsOf(targets, sites, isOmission);
  const meetings = isOmission ? [...found.map(asOmission), ...found] : found;
  // A shape rule's anchor is the keyword that gives a subschema its kind, and stands for all of the subschema.
  const isAboutKeyword = isBreaking(claim) && !shapeRules.some(({ id }) => id === claim.rule.id);
  return {
    goals: meetings.flatMap((meeting) => goalsAt(meeting, isAboutKeyword)),
    proof: meetings[0] && proofOf(meetings[0]),
  };
}

function goalsAt(meeting: Meeting, isAboutKeyword: boolean): Goal[] {
  const { reader, writer, path } = meeting;
  const goal = (...last: Shape[]): Goal => ({ ...reader, shape: leadingTo(meeting, last), path });
  // The reader lacks the writer's member, so that to have it is enough.
  if (reader.arrival.depth < path.length) return [goal()];
  const type = !writer.isMissing && writer.keyword === "type" ? (writer.part ?? {}) : {};
  const byKeyword = reader.part ? [goal(type, not(reader.part))] : [];
  if (reader.part && isAboutKeyword) return byKeyword;
  // A string may fail for its format alone, which not every validator checks.
  return [...byKeyword, goal(type), goal(type, NO_STRING), ...overlapAt(meeting)];
}

/** A branch of a `oneOf` also does harm by taking a value that another branch takes. */
function overlapAt(meeting: Meeting): Goal[] {
  const { shape, from } = meeting.reader.arrival;
  if (!from?.shape.oneOf?.includes(shape)) return [];
  const atHolder = { ...meeting, reader: { ...meeting.reader, arrival: from } };
  return [
    { shape: leadingTo(atHolder, [shape, not({ oneOf: from.shape.oneOf })]), path: meeting.path, keyword: "oneOf" },
  ];
}

/** A required property is anchored at its subschema on one side, but does harm where the object lacks it. */
function asOmission(meeting: Meeting): Meeting {
  const [path, name] = [meeting.path.slice(0, -1), meeting.path.at(-1)];
  const [read, written] = [meeting.reader, meeting.writer].map(({ arrival }) =>
    routeOf(arrival).find(({ depth }) => depth === path.length),
  );
  if (typeof name !== "string" || !read || !written) return meeting;
  return {
    path,
    reader: { shape: read.shape, arrival: read, isMissing: false, keyword: "required", part: { required: [name] } },
    writer: { shape: written.shape, arrival: written, isMissing: true },
  };
}

/** A message that takes both targets' routes down the path, and that the reader refuses at every step of its route. */
function leadingTo({ reader, writer, path }: Meeting, last: readonly Shape[]): Shape {
  const [written, read] = [routeOf(writer.arrival), routeOf(reader.arrival)];
  const at = (depth: number, inner: readonly Shape[]): Shape => {
    const own = (route: readonly Arrival[]) => route.filter((arrival) => arrival.depth === depth);
    const conditions = [...own(written), ...own(read)].flatMap(({ when }) => when ?? []);
    const refusals = own(read).map(({ shape }) => not(shape));
    return { allOf: [...own(written).map(({ shape }) => shape), ...conditions, ...inner, ...refusals] };
  };
  return path.reduceRight(
    (inner, key, depth) => at(depth, [typeof key === "number" ? withItem(key, inner) : withProperty(key, inner)]),
    at(path.length, last),
  );
}

/**
 * Neither the rule itself nor anything else at its place may refuse a value, since the registry pairs parts by guessing.
 * Inside a `oneOf`, a subschema that allows more can still do harm, by coming to overlap another branch.
 */
function proofOf({ reader, writer }: Meeting): Shape | undefined {
  const { depth } = reader.arrival;
  const [read, written] = [reader, writer].map(({ arrival }) =>
    routeOf(arrival).findLast((each) => each.depth === depth),
  );
  const isInOneOf = routeOf(reader.arrival.from).some(({ shape }) => shape.oneOf);
  if (isInOneOf || !read || !written || writer.arrival.depth !== depth) return undefined;
  return { anyOf: [{ allOf: [writer.shape, not(reader.shape)] }, { allOf: [written.shape, not(read.shape)] }] };
}

/**
 * The narrowest targets that meet. Nothing is looked for inside `not`, `if` or `contains`; and an anchor on `items` may
 * stand for the array, where that is its first keyword.
 */
function meetingsOf(targets: Record<Side, readonly Target[]>, sites: Sites, isOmission: boolean): Meeting[] {
  for (const reader of targets.reader) {
    for (const writer of targets.writer) {
      const meetings = meetingsOfPair(reader, writer, sites, isOmission);
      if (meetings.length > 0) return meetings;
    }
  }
  return [];
}

function meetingsOfPair(reader: Target, writer: Target, sites: Sites, isOmission: boolean): Meeting[] {
  const meet = ({ path }: Site, ofReader: Site | undefined, ofWriter: Site | undefined): Meeting | undefined => {
    const [read, written] = [ofReader?.reader.get(reader.shape), ofWriter?.writer.get(writer.shape)];
    return read && written && { path, reader: { ...reader, arrival: read }, writer: { ...writer, arrival: written } };
  };
  // A whole subschema that the other side lacks is a member, and lies one step below the other anchor.
  const isReaderBelow = !reader.part && writer.isMissing;
  const isWriterBelow = !writer.part && (reader.isMissing || isOmission);
  const meetings: Meeting[] = [];
  for (const site of sites.of(isWriterBelow ? writer.shape : reader.shape)) {
    const below = isReaderBelow
      ? meet(site, site, site.parent)
      : isWriterBelow
        ? meet(site, site.parent, site)
        : undefined;
    const meeting = below ?? meet(site, site, site);
    if (meeting && meetings.push(meeting) === MAX_MEETINGS) break;
  }
  return meetings;
}
