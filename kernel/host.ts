// What the kernel asks of JavaScript. src/formats/shared/kernel/instance.ts provides these.

/** Prints a double that has more than 15 digits or needs an exponent, or NaN, an infinity or -0. */
export declare function printAwkwardDouble(out: i32, value: f64): i32;

export declare function shortestFloat(value: f64): f64;
