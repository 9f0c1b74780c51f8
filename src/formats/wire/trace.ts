import { pathOf, type Step } from "./faults.js";
import type { Reader } from "./reader.js";
import type { Writer } from "./writer.js";

/** Some bytes of a message, and what they mean. */
export interface Annotation {
  readonly start: number;
  readonly end: number;
  /** A field's path, or a part of the framing. */
  readonly label: string;
  /** A value as JSON, or words for bytes that only give structure. */
  readonly meaning: string;
}

/** Follows a traced program through a message. If the program fails, `path` and `at` say where. */
export class Trace {
  /** The end of the bytes that have been accounted for. */
  at: number;
  private readonly steps: Step[] = [];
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
    return pathOf(this.root, this.steps);
  }

  enter(step: Step): void {
    this.steps.push(step);
  }

  leave(): void {
    this.steps.pop();
  }

  open(): void {
    this.valueStart = this.out.at;
  }

  value(): void {
    this.mark(this.annotations ? this.lastValue() : "");
  }

  /** The string that was just read is the key of the entry that has been entered. */
  key(): void {
    this.steps[this.steps.length - 1] = JSON.parse(this.lastValue());
    this.mark("key");
  }

  mark(meaning: string, number?: number): void {
    const words = number === undefined ? meaning : `${meaning} ${number}`;
    this.annotations?.push({ start: this.at, end: this.from.at, label: this.path, meaning: words });
    this.at = this.from.at;
  }

  private lastValue(): string {
    return this.out.bytes.toString("utf8", this.valueStart, this.out.at);
  }
}
