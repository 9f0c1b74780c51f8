export const EXIT = {
  /** No finding blocks, and no message failed. */
  pass: 0,
  /** The command ran, and found a problem: a break, a message that fails or a conflict. */
  fail: 1,
  /** The command could not run, or could not check one of the schemas. */
  unknown: 2,
} as const;
