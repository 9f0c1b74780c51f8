import type { Credentials, Tls } from "../../../registry/remote/connection.js";

/** What one source says of the registry: the flags, the environment, a part of the config or a properties file. */
export interface Access {
  /** For errors: "--registry", "SCHEMA_REGISTRY_URL". */
  readonly origin: string;
  /** Where a relative path starts. */
  readonly folder: string;
  /** A value is worked out only when it is needed, since that may fail on a variable that is not set. */
  readonly url?: () => string;
  readonly context?: () => string;
  readonly details: () => Details;
}

export interface Details {
  readonly user?: string;
  readonly password?: string;
  readonly token?: string;
  readonly oauth?: Extract<Credentials, { kind: "oauth" }>;
  readonly headers?: readonly (readonly [name: string, value: string])[];
  readonly tls?: Tls;
  readonly proxy?: string;
  readonly timeout?: number;
}

/** Confluent Cloud wants these beside a bearer token. */
export function cloudHeaders(cluster: string | undefined, pool: string | undefined): [string, string][] {
  const headers = { "target-sr-cluster": cluster, "Confluent-Identity-Pool-Id": pool };
  return Object.entries(headers).flatMap(([name, value]) => (value ? [[name, value]] : []));
}
