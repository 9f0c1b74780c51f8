import { ROOT_PATH } from "../../../compat/outline.js";

/** Bytes that their schema cannot read. It does not extend `Error`, since a stack trace costs more than a decode. */
export class DecodeError {
  constructor(
    readonly message: string,
    /** `truncated`: more bytes might complete it. `unresolved`: it is valid, but the reader's schema cannot hold it. */
    readonly kind: "malformed" | "truncated" | "unresolved" = "malformed",
  ) {}
}

/** A JSON value that its schema cannot hold. */
export class ValueError extends Error {
  /** The path to the value, outermost step first. */
  readonly steps: PathStep[] = [];
  /** Set if the error is a key, at `offset`, for which the schema has no field. */
  unknownKey: string | undefined;

  constructor(
    message: string,
    /** Where the value starts in its JSON text. */
    readonly offset: number,
    /** The message without the value, so that errors can be grouped by it and it is safe to log. */
    readonly gist = message,
  ) {
    super(message);
  }

  static ofKey(key: string, message: string, offset: number): ValueError {
    return Object.assign(new ValueError(message, offset), { unknownKey: key });
  }

  /** `withPathStep` changes an error as it propagates, so a cached error must be thrown as a copy. */
  copy(): ValueError {
    const { unknownKey, steps } = this;
    return Object.assign(new ValueError(this.message, this.offset, this.gist), { unknownKey, steps: [...steps] });
  }
}

/** A field's name, a list's index or a map's key. */
export type PathStep = string | number | { readonly key: string };

/** Runs `work`, and prepends a step to the path of any `ValueError` that it throws. */
export function withPathStep<T>(step: PathStep, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof ValueError) error.steps.unshift(step);
    throw error;
  }
}

const MAX_PATH_STEPS = 16;

/** `Order.lines[0].sku`. The middle of a very long path is left out. */
export function formatValuePath(root: string, steps: readonly PathStep[]): string {
  return joinPath(root, steps, (step) => formatStep(typeof step === "object" ? step.key : step));
}

/** `Order.lines[].sku`: the same for every item of a list or a map. */
export function formatFieldPath(root: string, steps: readonly PathStep[]): string {
  return joinPath(root, steps, (step) => (typeof step === "string" ? formatStep(step) : "[]"));
}

function formatStep(step: string | number): string {
  return typeof step === "string" && /^[\p{L}_][\p{L}\d_]*$/u.test(step) ? `.${step}` : `[${JSON.stringify(step)}]`;
}

/** As in a finding's path, an unnamed root is left out when a field follows it. */
function joinPath(root: string, steps: readonly PathStep[], formatStep: (step: PathStep) => string): string {
  const [first] = steps;
  if (root === ROOT_PATH && first !== undefined && formatStep(first).startsWith("."))
    return joinPath("", steps, formatStep).slice(1);
  const join = (some: readonly PathStep[]): string => some.map(formatStep).join("");
  if (steps.length <= MAX_PATH_STEPS) return root + join(steps);
  return `${root}${join(steps.slice(0, MAX_PATH_STEPS / 2))}…${join(steps.slice(-MAX_PATH_STEPS / 2))}`;
}

/** How deeply a value may be nested. Recursive schemas need a limit to keep a message from overflowing the stack. */
export const MAX_DEPTH = 2000;

export function tooDeep(): never {
  throw new DecodeError(`The value is nested more than ${MAX_DEPTH} levels deep, which is the limit.`);
}
