import { protocolErrors, protocolErrorsCodesById, type Reader } from "@platformatic/kafka";

/** A Kafka protocol error in a broker's reply. */
export class BrokerError extends Error {
  constructor(
    readonly apiId: string,
    readonly canRetry: boolean,
    detail?: string,
  ) {
    super(`The broker answered ${apiId}${detail ? ` (${detail.replace(/\.$/, "")})` : ""}`);
  }
}

/** The broker serves none of the versions in which a request can be sent. The message names those. */
export class UnsupportedRequest extends Error {}

/** `detail` is the broker's own explanation, which some replies have. */
export function toError(code: number, detail?: string | null): BrokerError | undefined {
  if (code === 0) return undefined;
  const id = protocolErrorsCodesById[code] ?? `error ${code}`;
  return new BrokerError(id, protocolErrors[id]?.canRetry ?? false, detail ?? undefined);
}

/** Reads an error code, and throws its error. */
export function requireNoError(from: Reader): void {
  const error = toError(from.readInt16());
  if (error) throw error;
}
