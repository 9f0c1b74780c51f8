import { Buffer } from "node:buffer";
import type { Faker } from "@faker-js/faker";
import { faker as english } from "@faker-js/faker/locale/en";

/** The only source of chance in a run. One seed gives one sequence, on any machine. */
export class Random {
  /**
   * An instance of its own, so that runs in one process do not disturb each other. The class is reached through the
   * shared instance, since the module that exports it also loads every locale.
   */
  readonly faker = new (english.constructor as typeof Faker)({ locale: english.rawDefinitions });

  constructor(seed: string) {
    this.faker.seed([...Buffer.from(seed)]);
  }

  /** From 0 up to, and not including, 1. */
  fraction(): number {
    return this.faker.number.float();
  }

  /** Both ends are included. */
  integer(min: number, max: number): number {
    return min + Math.floor(this.fraction() * (max - min + 1));
  }

  /** More often near `min` than near `max`, as prices and counts are. */
  skewed(min: number, max: number, decimals = 0): number {
    const fraction = this.fraction();
    return Number((min + fraction * fraction * (max - min)).toFixed(decimals));
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  /** `items` must not be empty. */
  pick<T>(items: readonly T[]): T {
    return items[this.integer(0, items.length - 1)] as T;
  }

  shuffle<T>(items: readonly T[]): T[] {
    return this.faker.helpers.shuffle(items);
  }

  digits(length: number, radix = 10): string {
    let text = "";
    while (text.length < length) text += this.integer(0, radix - 1).toString(radix);
    return text;
  }
}
