import type { Site } from "../../shared/sample/site.js";
import { type Evaluator, unevaluatedSchema } from "../examples/evaluator.js";
import type { Json, NormalSchema } from "../schema/semantics/normal-schema.js";

/** What drawing a container needs of the generator. */
export interface Members {
  readonly evaluator: Evaluator;
  /** Throws a `NoValue`. */
  draw(schemas: readonly NormalSchema[], site: Site): Json;
}

/** The schemas of one property or item. If no keyword names it, the `unevaluated` keywords apply. */
export function listMemberSchemas(
  schemas: readonly NormalSchema[],
  key: string | number,
  evaluator: Evaluator,
): NormalSchema[] {
  const own = schemas.flatMap((schema) => evaluator.memberSchemas(schema, key));
  return own.length > 0 ? own : schemas.flatMap((schema) => unevaluatedSchema(schema, key) ?? []);
}

/** Whether it is the schema `false`, which is not worth an attempt. */
export function isFalse({ not }: NormalSchema): boolean {
  return not !== undefined && Object.keys(not).length === 0;
}
