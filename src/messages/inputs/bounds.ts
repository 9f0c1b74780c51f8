/**
 * Collects the bounds of `Slices`. A plain array would do, but growing a new one for each chunk, and collecting it as
 * garbage, takes a tenth of the time of a decode.
 */
export class BoundsList {
  private numbers = new Int32Array(1024);
  private length = 0;

  /** A tombstone's `end` is -1. */
  add(start: number, end: number): void {
    if (this.length === this.numbers.length) this.grow();
    this.numbers[this.length++] = start;
    this.numbers[this.length++] = end;
  }

  /** Returns the bounds so far, and starts again with none. */
  take(): Int32Array {
    const taken = this.numbers.slice(0, this.length);
    this.length = 0;
    return taken;
  }

  private grow(): void {
    const larger = new Int32Array(2 * this.length);
    larger.set(this.numbers);
    this.numbers = larger;
  }
}
