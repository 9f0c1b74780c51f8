import { formatValuePath, type PathStep } from "./errors.js";
import type { Reader } from "./reader.js";
import type { Writer } from "./writer.js";

/** A range of a message's bytes, and what it means. */
export interface Annotation {
  readonly start: number;
  readonly end: number;
  /** A field's path, or a part of the framing. */
  readonly label: string;
  /** The value as JSON, or a description for structural bytes such as a length. */
  readonly meaning: string;
}

/** Follows a traced program through a message. If the program fails, `path` and `at` say where. */
export class Trace {
  /** The end of the bytes that have been labelled so far. */
  at: number;
  private readonly steps: PathStep[] = [];
  private valueStart = 0;

  constructor(
    private readonly root: string,
    private readonly from: Reader,
    private readonly out: Writer,
    private readonly annotations?: Annotation[],
  ) {
    this.at = from.at;
  }

  get path(): string {
    return formatValuePath(this.root, this.steps);
  }

  enter(step: PathStep): void {
    this.steps.push(step);
  }

  leave(): void {
    this.steps.pop();
  }

  /** Starts a value. `value` ends it, and labels its bytes with the JSON that was written in between. */
  open(): void {
    this.valueStart = this.out.at;
  }

  value(): void {
    this.mark(this.annotations ? this.lastValue() : "");
  }

  /** Puts the map key that was just read in place of the last step of the path. */
  key(): void {
    this.steps[this.steps.length - 1] = JSON.parse(this.lastValue());
    this.mark("key");
  }

  /** Labels the bytes that were read since the last label. */
  mark(meaning: string, number?: number): void {
    const words = number === undefined ? meaning : `${meaning} ${number}`;
    this.annotations?.push({ start: this.at, end: this.from.at, label: this.path, meaning: words });
    this.at = this.from.at;
  }

  private lastValue(): string {
    return this.out.bytes.toString("utf8", this.valueStart, this.out.at);
  }
}
