import { SchemaproofError } from "../../text/errors.js";
import { BrokerError, UnsupportedRequest } from "./protocol/errors.js";
import type { BrokerSettings } from "./settings.js";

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

/** Whether the same request may succeed a little later. */
export function isTransient(error: unknown): boolean {
  if (error instanceof BrokerError) return error.canRetry;
  return hasCode(error, /^(PLT_KFK_NETWORK|ETIMEDOUT)$/) && !hasCode(error, /^SASL_AUTHENTICATION_FAILED$/);
}

export function describeBrokers({ brokers }: BrokerSettings): string {
  return brokers.map(({ host, port }) => `${host}:${port}`).join(", ");
}

/** Turns an error of the Kafka library into one that names the cause and the way out. */
export function explainError(
  error: unknown,
  topic: string,
  settings: BrokerSettings,
  action: "read" | "write to",
): SchemaproofError {
  if (error instanceof SchemaproofError) return error;
  const { sasl, tls } = settings;
  const causes = listCauses(error);
  const cluster = `Kafka at ${describeBrokers(settings)}`;
  const innermost = causes.at(-1)?.message.replace(/\.$/, "") ?? String(error);
  const fail = (message: string, fix: string): SchemaproofError => new SchemaproofError(message, { fix });
  const has = (pattern: RegExp): boolean => hasCode(error, pattern);

  if (error instanceof UnsupportedRequest)
    return fail(
      `${cluster} does not serve ${error.message}.`,
      "Use a client that it supports, such as kcat, in a pipe.",
    );
  if (has(/^PLT_KFK_UNSUPPORTED_API$/))
    return fail(`${cluster} lacks a request of Kafka 3.5 that --group needs: ${innermost}.`, "Leave out --group.");
  if (has(/^(UNKNOWN_TOPIC|INVALID_TOPIC)/) || causes.some(({ message }) => /^Unknown topic/.test(message)))
    return fail(`${cluster} has no topic ${topic}.`, "Check its name. This command never creates a topic.");
  if (has(/AUTHORIZATION_FAILED/))
    return fail(
      `${cluster} does not let this user ${action} ${has(/^GROUP/) ? "in that group" : topic}.`,
      `Ask for the rights to describe and to ${action} it.`,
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
  if (error instanceof BrokerError && action === "write to")
    return fail(
      `${cluster} did not take the messages for ${topic}. ${innermost}.`,
      "Correct that, or ask who runs the cluster.",
    );
  const security = `It was asked ${tls ? "with" : "without"} TLS and ${sasl ? "with" : "without"} SASL. Check that the port is a broker's, and what it expects.`;
  return fail(
    `${cluster} gave no answer that could be used: ${innermost}.`,
    has(/^[A-Z_]+$/) && !has(/^(PLT_KFK_(NETWORK|TIMEOUT)|E[A-Z]+$|ERR_SSL)/)
      ? "Try again, or ask who runs the cluster."
      : security,
  );
}
