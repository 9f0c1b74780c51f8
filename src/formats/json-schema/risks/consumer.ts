// What a named consumer makes of a writer's messages. It is the search of search.ts, with no regard to what a registry
// compares, and on the assumption that producers write only the properties that they declare.
import type { ConsumerContext, ConsumerProblem, ConsumerSchemas } from "../../../compat/consumer-problem.js";
import { anchorSpan } from "../../../compat/diagnostic.js";
import { memberSpan } from "../../../text/json-tree.js";
import type { JsonSchema } from "../schema/build.js";
import { Subschema } from "../schema/semantics/subschema.js";
import { describePath } from "../verdict/describe.js";
import type { UnmetConstraint } from "./constraint.js";
import { describeConstraint } from "./consumer-wording.js";
import { pairProperties } from "./history.js";
import { findCause, locateConstraint } from "./rules.js";
import { findUnmetConstraints } from "./search.js";
import { declaredProperties, hasValues } from "./written-properties.js";

export function findConsumerProblems(
  schemas: ConsumerSchemas<JsonSchema>,
  context: ConsumerContext,
): ConsumerProblem[] {
  const rejections = findRejections(schemas, context).map((constraint): ConsumerProblem => {
    const { former, ...anchors } = locateConstraint(constraint, schemas.writer);
    const wording = describeConstraint(constraint, former, context.writerName);
    return { ...anchors, ...wording, cause: findCause(constraint).id, effect: "fails", path: constraint.path };
  });
  return [...rejections, ...findLostProperties(schemas, context)];
}

function findRejections(schemas: ConsumerSchemas<JsonSchema>, { reportCutShort }: ConsumerContext): UnmetConstraint[] {
  const [reader, writer] = [Subschema.root(schemas.reader.unit), Subschema.root(schemas.writer.unit)];
  const options = { policy: "STRICT", testsListedValues: true, writesOnlyDeclared: true, reportCutShort } as const;
  const certain = findUnmetConstraints(reader, writer, options);

  // That search takes two schemas to share no value where it cannot tell. What rests on this is left undecided.
  const reportedPaths = new Set(certain.map(({ path }) => path));
  for (const constraint of findUnmetConstraints(reader, writer, { ...options, assumesOverlap: true })) {
    const { path, keyword } = constraint;
    if (reportedPaths.has(path)) continue;
    reportCutShort?.({
      path,
      reader: memberSpan(constraint.node),
      writer: anchorSpan(locateConstraint(constraint, schemas.writer).writer),
      message: `${describePath(path)} may have values that its ${keyword} rejects: the search cannot tell which values a "not", or two patterns, leave.`,
    });
  }

  // Values of the wrong type are in no list of values either.
  const mistyped = new Set(certain.filter(({ keyword }) => keyword === "type").map(({ path }) => path));
  return certain.filter(({ keyword, path }) => !((keyword === "enum" || keyword === "const") && mistyped.has(path)));
}

/** The consumer's properties that the former writer declared, and that the writer does not. */
function* findLostProperties(
  { reader, writer, formerWriter }: ConsumerSchemas<JsonSchema>,
  { writerName }: ConsumerContext,
): Iterable<ConsumerProblem> {
  if (!formerWriter) return;
  const written = new Set(
    [...pairProperties(reader, formerWriter)].flatMap(({ former, path }) => (former ? path : [])),
  );
  for (const { schema, path, name, formerOwner: owner } of pairProperties(reader, writer)) {
    const [parent] = owner.subschemas;
    if (!parent || !written.has(path) || !owner.kinds().includes("object")) continue;
    if (owner.propertyNames().has(name) || declaredProperties(owner).named(name).some(hasValues)) continue;
    yield {
      cause: "json/property-unknown-to-open-writer",
      effect: "falls-back",
      reader: memberSpan(schema.json),
      writer: { missingFrom: memberSpan(parent.json) },
      path,
      reason: `${writerName} does not declare the property, so it gets no value`,
      readerFix: `get it from another property than ${name}`,
      writerFix: `keep writing ${name}`,
    };
  }
}
