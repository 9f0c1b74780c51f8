import type { Reader } from "./reader.js";

/** What goes wrong when a message is read with another schema. It holds no message's values, so many can share one. */
export interface ReadProblem {
  /** `failed`: the message cannot be read. `changed`: it can, but a value is lost or misread. */
  readonly effect: "failed" | "changed";
  readonly path: string;
  readonly message: string;
  /** Other paths at which a check may report the same cause. */
  readonly related?: readonly string[];
}

/** Walks a body that is valid for its writer's schema, and adds each problem that one particular reader would have. */
export type Audit = (from: Reader, found: Set<ReadProblem>) => void;
