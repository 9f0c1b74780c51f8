import { ROOT_PATH } from "../../compat/outline.js";

/** Bytes that their schema cannot read. It is no `Error`, since a stack costs more than a message does. */
export class Unreadable {
  constructor(
    readonly message: string,
    /** `truncated`: more bytes might have completed it. `unresolved`: the reader's schema has no place for it. */
    readonly kind: "malformed" | "truncated" | "unresolved" = "malformed",
  ) {}
}

/** A JSON value that its schema cannot hold. */
export class Misfit extends Error {
  /** Outermost first. */
  readonly steps: Step[] = [];
  /** The key at `offset` is one that the schema has no field for. */
  unknownKey: string | undefined;

  constructor(
    message: string,
    /** Where the value starts in its JSON text. */
    readonly offset: number,
    /** The message without the value: what many misfits share, and what is safe in a log. */
    readonly gist = message,
  ) {
    super(message);
  }

  static ofKey(key: string, message: string, offset: number): Misfit {
    return Object.assign(new Misfit(message, offset), { unknownKey: key });
  }

  /** The path of what is thrown grows on its way out, so one that is kept must be thrown as a copy. */
  copy(): Misfit {
    const { unknownKey, steps } = this;
    return Object.assign(new Misfit(this.message, this.offset, this.gist), { unknownKey, steps: [...steps] });
  }
}

/** A field's name, a list's index or a map's key. */
export type Step = string | number | { readonly key: string };

/** Adds a step to the path of a `Misfit` on its way out. */
export function within<T>(step: Step, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof Misfit) error.steps.unshift(step);
    throw error;
  }
}

const LONGEST_PATH = 16;

/** `Order.lines[0].sku`. The middle of a very long path is left out. */
export function pathOf(root: string, steps: readonly Step[]): string {
  return joined(root, steps, (step) => spell(typeof step === "object" ? step.key : step));
}

/** `Order.lines[].sku`: the same for every item of a list or a map. */
export function generalPathOf(root: string, steps: readonly Step[]): string {
  return joined(root, steps, (step) => (typeof step === "string" ? spell(step) : "[]"));
}

function spell(step: string | number): string {
  return typeof step === "string" && /^[\p{L}_][\p{L}\d_]*$/u.test(step) ? `.${step}` : `[${JSON.stringify(step)}]`;
}

/** As in a finding, a root without a name is left out before a field. */
function joined(root: string, steps: readonly Step[], spell: (step: Step) => string): string {
  const [first] = steps;
  if (root === ROOT_PATH && first !== undefined && spell(first).startsWith("."))
    return joined("", steps, spell).slice(1);
  const join = (some: readonly Step[]): string => some.map(spell).join("");
  if (steps.length <= LONGEST_PATH) return root + join(steps);
  return `${root}${join(steps.slice(0, LONGEST_PATH / 2))}…${join(steps.slice(-LONGEST_PATH / 2))}`;
}

export const MAX_DEPTH = 2000;

export function tooDeep(): never {
  throw new Unreadable(`The value is nested more than ${MAX_DEPTH} levels deep, which is the limit.`);
}
