import { SchemaproofError } from "../../errors.js";
import { absolutePath } from "../../project/paths.js";
import { PropertiesFile } from "../../project/registry/access/properties-file.js";
import { pemFiles } from "../../project/registry/access/tls-files.js";
import type { Tls } from "../../registry/remote/connection.js";
import { listOf } from "../../text/wording.js";
import type { ReadOptions } from "../options.js";
import { SASL_MECHANISMS, type SaslMechanism } from "./options.js";

export interface BrokerSettings {
  readonly brokers: readonly { readonly host: string; readonly port: number }[];
  readonly sasl?: { readonly mechanism: SaslMechanism; readonly username: string; readonly password: string };
  readonly tls?: Tls;
}

/** What one source says. */
type Said = Partial<Record<"brokers" | "mechanism" | "username" | "password", string>> & { readonly tls?: Tls };

/** A flag beats the client config, which beats the environment. */
export function brokerSettings(options: ReadOptions): BrokerSettings {
  const { env = process.env, clientConfig } = options;
  const cwd = absolutePath(options.cwd ?? process.cwd());
  const tlsOf = (
    isOn: boolean | undefined,
    caCert?: string,
    clientCert?: string,
    clientKey?: string,
  ): Tls | undefined =>
    isOn || caCert || clientCert || clientKey ? pemFiles({ caCert, clientCert, clientKey }, cwd, cwd) : undefined;
  const { brokers, saslMechanism, saslUser, saslPassword } = options;
  const sources: Said[] = [
    {
      brokers,
      mechanism: saslMechanism,
      username: saslUser,
      password: saslPassword,
      tls: tlsOf(options.tls, options.tlsCa, options.tlsCert, options.tlsKey),
    },
    clientConfig === undefined ? {} : saidIn(new PropertiesFile(absolutePath(cwd, clientConfig), cwd), cwd),
    {
      brokers: env.KAFKA_BROKERS,
      mechanism: env.KAFKA_SASL_MECHANISM,
      username: env.KAFKA_SASL_USER,
      password: env.KAFKA_SASL_PASSWORD,
      tls: tlsOf(/^(1|true|yes)$/i.test(env.KAFKA_TLS ?? ""), env.KAFKA_TLS_CA, env.KAFKA_TLS_CERT, env.KAFKA_TLS_KEY),
    },
  ];
  const first = (name: Exclude<keyof Said, "tls">): string | undefined => sources.find((said) => said[name])?.[name];
  const layers = sources.flatMap(({ tls }) => tls ?? []).reverse();
  return {
    brokers: addressesIn(first("brokers")),
    sasl: saslOf(first("mechanism"), first("username"), first("password")),
    tls: layers.length > 0 ? Object.assign({}, ...layers) : undefined,
  };
}

/** It knows the names of both Java's clients and librdkafka's. */
function saidIn(file: PropertiesFile, cwd: string): Said {
  const get = (key: string): string | undefined => file.values.get(key) || undefined;
  const protocol = get("security.protocol")?.toUpperCase() ?? "PLAINTEXT";
  if (!/^(SASL_)?(PLAINTEXT|SSL)$/.test(protocol))
    throw file.error("has a security.protocol that is unknown", "Use PLAINTEXT, SSL, SASL_PLAINTEXT or SASL_SSL.");
  const login = (name: string): string | undefined => get(`sasl.${name}`) ?? file.inJaas(name);
  const [caCert, clientCert, clientKey] = ["ca", "certificate", "key"].map((role) => get(`ssl.${role}.location`));
  return {
    brokers: get("bootstrap.servers"),
    ...(protocol.startsWith("SASL") && {
      mechanism: get("sasl.mechanism") ?? get("sasl.mechanisms") ?? "PLAIN",
      username: login("username"),
      password: login("password"),
    }),
    ...(protocol.endsWith("SSL") && {
      tls: { ...file.tls("ssl."), ...pemFiles({ caCert, clientCert, clientKey }, cwd, cwd) },
    }),
  };
}

const DEFAULT_PORT = 9092;

function addressesIn(list: string | undefined): BrokerSettings["brokers"] {
  const fix = "Give --brokers host:9092, with commas between several.";
  if (list === undefined)
    throw new SchemaproofError("No broker is named.", { fix: `${fix} KAFKA_BROKERS and --client-config work too.` });
  return list.split(",").map((address) => {
    const [, host, port = DEFAULT_PORT] =
      /^(?:\w+:\/\/)?([\w.-]+|\[[\da-f:]+\])(?::(\d{1,5}))?$/i.exec(address.trim()) ?? [];
    // The text is not repeated, since it may be a URL with a password in it.
    if (!host || Number(port) > 65535)
      throw new SchemaproofError("A broker's address is not a host and a port.", { fix });
    return { host: host.replace(/^\[|\]$/g, ""), port: Number(port) };
  });
}

function saslOf(
  named: string | undefined,
  username: string | undefined,
  password: string | undefined,
): BrokerSettings["sasl"] {
  if ((named ?? username ?? password) === undefined) return undefined;
  const mechanism = SASL_MECHANISMS.find((known) => known === (named?.toUpperCase() ?? "PLAIN"));
  if (!mechanism)
    throw new SchemaproofError(`The SASL mechanism ${named} is not supported.`, {
      fix: `Use ${listOf(SASL_MECHANISMS, "or")}.`,
    });
  if (username && password) return { mechanism, username, password };
  throw new SchemaproofError("SASL needs a user and a password.", {
    fix: "Give --sasl-user, and the password in KAFKA_SASL_PASSWORD.",
  });
}
