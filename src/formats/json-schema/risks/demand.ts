import type { Policy } from "../../../compat/level.js";
import type { JsonNode } from "../../../text/json-tree.js";
import type { Layer } from "./layer.js";
import type { Overlap } from "./overlap.js";
import type { Shape } from "./shape.js";

/** Something that the reader asks of a value and the writer does not promise. */
export interface Demand {
  readonly keyword: string;
  /** The keyword's value, or the one item or member of it that is meant. */
  readonly node: JsonNode;
  readonly writer: Shape;
  readonly path: string;
  /** The outermost keyword around it whose contents the registry does not compare. */
  readonly zone: Zone | undefined;
  /** It stands where the declared draft gives it no effect. */
  readonly isInert: boolean;
}

export type Zone = "propertyNames" | "patternProperties" | "contains" | "if";

export type Site = Pick<Demand, "path" | "zone" | "isInert">;

/** One keyword of the reader, held against the writer. */
export interface Question {
  readonly reader: Layer;
  readonly keyword: string;
  readonly value: JsonNode;
  readonly writer: Shape;
  readonly policy: Policy;
  readonly overlap: Overlap;
  /** The keyword itself as a demand, or a part of it. */
  unmet(node?: JsonNode, step?: string): Demand[];
  /** The demands of a subschema, one `step` further down the path. */
  compare(reader: Layer | undefined, writer: Shape, where?: { step?: string; zone?: Zone }): readonly Demand[];
  isSame(first: Layer | undefined, second: Layer | undefined): boolean;
}

export type Answer = (question: Question) => readonly Demand[];
