import type { Reader } from "./reader.js";

/** What can befall a message that is read with another schema. It holds no value of any message, so many share one. */
export interface Harm {
  /** `changed`: it is read, but a value is lost or comes out as another. */
  readonly effect: "failed" | "changed";
  readonly path: string;
  readonly message: string;
  /** The other paths under which a check may report the same cause. */
  readonly related?: readonly string[];
}

/** Walks one body that its own schema can read, and adds every harm that a certain reader would meet in it. */
export type Audit = (from: Reader, found: Set<Harm>) => void;
