import { SchemaproofError } from "../../text/errors.js";
import type { BrokerSettings } from "./settings.js";

/** A Kafka protocol error in a broker's reply. */
export class BrokerError extends Error {
  constructor(
    readonly apiId: string,
    readonly canRetry: boolean,
  ) {
    super(`The broker answered ${apiId}`);
  }
}

interface Cause extends Error {
  readonly code?: string;
  readonly apiId?: string;
  readonly errors?: readonly unknown[];
}

/** Flattens an error and its causes. The library wraps the real cause once for each attempt and each broker. */
function listCauses(error: unknown): Cause[] {
  if (!(error instanceof Error)) return [];
  const { errors = [], cause } = error as Cause;
  return [error, ...[...errors, cause].flatMap(listCauses)];
}

export function hasCode(error: unknown, pattern: RegExp): boolean {
  return listCauses(error).some(({ code, apiId }) => pattern.test(code ?? "") || pattern.test(apiId ?? ""));
}

/** Turns an error of the Kafka library into one that names the cause and the way out. */
export function explainError(error: unknown, topic: string, { brokers, sasl, tls }: BrokerSettings): SchemaproofError {
  if (error instanceof SchemaproofError) return error;
  const causes = listCauses(error);
  const cluster = `Kafka at ${brokers.map(({ host, port }) => `${host}:${port}`).join(", ")}`;
  const innermost = causes.at(-1)?.message.replace(/\.$/, "") ?? String(error);
  const fail = (message: string, fix: string): SchemaproofError => new SchemaproofError(message, { fix });
  const has = (pattern: RegExp): boolean => hasCode(error, pattern);

  if (has(/^(UNKNOWN_TOPIC|INVALID_TOPIC)/) || causes.some(({ message }) => /^Unknown topic/.test(message)))
    return fail(`${cluster} has no topic ${topic}.`, "Check its name. It is never created by reading.");
  if (has(/AUTHORIZATION_FAILED/))
    return fail(
      `${cluster} does not let this user read ${has(/^GROUP/) ? "in that group" : topic}.`,
      "Ask for the rights to describe and to read it.",
    );
  if (has(/^(UNSUPPORTED_SASL_MECHANISM|ILLEGAL_SASL_STATE)/))
    return fail(
      `${cluster} does not take SASL ${sasl?.mechanism} on this port.`,
      "Name another port, or another --sasl-mechanism.",
    );
  if (has(/^SASL_AUTHENTICATION_FAILED/))
    return fail(
      `${cluster} refuses the user ${sasl?.username} by SASL ${sasl?.mechanism}.`,
      "Check the user, the password and --sasl-mechanism.",
    );
  if (has(/CERT|SELF_SIGNED|UNABLE_TO_VERIFY/))
    return fail(
      `A certificate is not accepted between here and ${cluster}: ${innermost}.`,
      "Name a private CA with --tls-ca, and your own certificate with --tls-cert.",
    );
  if (has(/^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|E(HOST|NET)UNREACH)$/))
    return fail(
      `${cluster} cannot be reached: ${innermost}.`,
      "Check --brokers, and the addresses that the brokers advertise.",
    );
  const security = `It was asked ${tls ? "with" : "without"} TLS and ${sasl ? "with" : "without"} SASL. Check that the port is a broker's, and what it expects.`;
  return fail(
    `${cluster} gave no answer that could be used: ${innermost}.`,
    has(/^[A-Z_]+$/) && !has(/^(PLT_KFK_(NETWORK|TIMEOUT)|E[A-Z]+$|ERR_SSL)/)
      ? "Try again, or ask who runs the cluster."
      : security,
  );
}
