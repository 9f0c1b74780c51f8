/** Why one message gives no output. The run goes on, so this is no `Error`: a stack costs more than a message does. */
export class Rejection {
  constructor(
    readonly reason: string,
    /** The field at which reading failed. */
    readonly path?: string,
  ) {}

  followedBy(sentence: string | undefined): Rejection {
    return sentence ? new Rejection(`${this.reason} ${sentence}`, this.path) : this;
  }
}

export function outcomeOf<T>(work: () => T): T | Rejection {
  try {
    return work();
  } catch (error) {
    if (error instanceof Rejection) return error;
    throw error;
  }
}
