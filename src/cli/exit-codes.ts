export const EXIT = {
  /** Nothing blocks. */
  pass: 0,
  /** The answer is no. */
  fail: 1,
  /** There is no answer, for the run or for one schema. */
  unknown: 2,
} as const;
