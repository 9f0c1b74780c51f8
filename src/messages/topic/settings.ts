import { PropertiesFile } from "../../connect/credentials/properties-file.js";
import { type FileAccess, pemFiles, requireUsableTls } from "../../connect/credentials/tls-files.js";
import { readContents } from "../../project/files/disk.js";
import { absolutePath } from "../../project/files/paths.js";
import { readCiJob } from "../../project/git/ci-job.js";
import { Project } from "../../project/project.js";
import type { Tls } from "../../registry/remote/connection.js";
import { SchemaproofError } from "../../text/errors.js";
import { joinList } from "../../text/wording.js";
import type { MessageOptions } from "../records/options.js";
import { type BrokerOptions, SASL_MECHANISMS, type SaslMechanism } from "../records/topic-options.js";

export interface BrokerSettings {
  readonly brokers: readonly { readonly host: string; readonly port: number }[];
  readonly sasl?: { readonly mechanism: SaslMechanism; readonly username: string; readonly password: string };
  readonly tls?: Tls;
}

/** The settings from one source: the flags, the client config or the environment. */
type PartialSettings = Partial<Record<"brokers" | "mechanism" | "username" | "password", string>> & {
  readonly tls?: Tls;
};

/** Merges the connection settings. Flags override the client config, which overrides the environment. */
export function brokerSettings(options: MessageOptions & BrokerOptions): BrokerSettings {
  const { env = process.env, clientConfig } = options;
  const cwd = absolutePath(options.cwd ?? process.cwd());
  // Only a pull request's CI needs the project, whose base commit then supplies the files that git tracks.
  const access = { cwd, read: readCiJob(env)?.isPullRequest ? Project.open(options).trust().read : readContents };
  const loadTls = (
    isOn: boolean | undefined,
    caCert?: string,
    clientCert?: string,
    clientKey?: string,
  ): Tls | undefined =>
    isOn || caCert || clientCert || clientKey ? pemFiles({ caCert, clientCert, clientKey }, cwd, access) : undefined;
  const { brokers, saslMechanism, saslUser, saslPassword } = options;
  const sources: PartialSettings[] = [
    {
      brokers,
      mechanism: saslMechanism,
      username: saslUser,
      password: saslPassword,
      tls: loadTls(options.tls, options.tlsCa, options.tlsCert, options.tlsKey),
    },
    clientConfig === undefined
      ? {}
      : readClientConfig(new PropertiesFile(absolutePath(cwd, clientConfig), access), access),
    {
      brokers: env.KAFKA_BROKERS,
      mechanism: env.KAFKA_SASL_MECHANISM,
      username: env.KAFKA_SASL_USER,
      password: env.KAFKA_SASL_PASSWORD,
      tls: loadTls(
        /^(1|true|yes)$/i.test(env.KAFKA_TLS ?? ""),
        env.KAFKA_TLS_CA,
        env.KAFKA_TLS_CERT,
        env.KAFKA_TLS_KEY,
      ),
    },
  ];
  const first = (name: Exclude<keyof PartialSettings, "tls">): string | undefined =>
    sources.find((source) => source[name])?.[name];
  const layers = sources.flatMap(({ tls }) => tls ?? []).reverse();
  return {
    brokers: parseBrokers(first("brokers")),
    sasl: resolveSasl(first("mechanism"), first("username"), first("password")),
    tls: layers.length > 0 ? requireUsableTls(Object.assign({}, ...layers)) : undefined,
  };
}

/** Accepts the property names of both the Java client and librdkafka. */
function readClientConfig(file: PropertiesFile, access: FileAccess): PartialSettings {
  const get = (key: string): string | undefined => file.values.get(key) || undefined;
  const protocol = get("security.protocol")?.toUpperCase() ?? "PLAINTEXT";
  if (!/^(SASL_)?(PLAINTEXT|SSL)$/.test(protocol))
    throw file.error("has a security.protocol that is unknown", "Use PLAINTEXT, SSL, SASL_PLAINTEXT or SASL_SSL.");
  const login = (name: string): string | undefined => get(`sasl.${name}`) ?? file.inJaas(name);
  const [caCert, clientCert, clientKey] = ["ca", "certificate", "key"].map((role) => get(`ssl.${role}.location`));
  const passphrase = get("ssl.key.password");
  return {
    brokers: get("bootstrap.servers"),
    ...(protocol.startsWith("SASL") && {
      mechanism: get("sasl.mechanism") ?? get("sasl.mechanisms") ?? "PLAIN",
      username: login("username"),
      password: login("password"),
    }),
    ...(protocol.endsWith("SSL") && {
      tls: {
        ...(passphrase && { passphrase }),
        ...file.tls("ssl."),
        ...pemFiles({ caCert, clientCert, clientKey }, access.cwd, access),
      },
    }),
  };
}

const DEFAULT_PORT = 9092;

function parseBrokers(list: string | undefined): BrokerSettings["brokers"] {
  const fix = "Give --brokers host:9092, with commas between several.";
  if (list === undefined)
    throw new SchemaproofError("No broker is named.", { fix: `${fix} KAFKA_BROKERS and --client-config work too.` });
  return list.split(",").map((address) => {
    const [, host, port = DEFAULT_PORT] =
      /^(?:\w+:\/\/)?([\w.-]+|\[[\da-f:]+\])(?::(\d{1,5}))?$/i.exec(address.trim()) ?? [];
    // The error does not quote the address, which may be a URL with a password in it.
    if (!host || Number(port) > 65535)
      throw new SchemaproofError("A broker's address is not a host and a port.", { fix });
    return { host: host.replace(/^\[|\]$/g, ""), port: Number(port) };
  });
}

function resolveSasl(
  named: string | undefined,
  username: string | undefined,
  password: string | undefined,
): BrokerSettings["sasl"] {
  if ((named ?? username ?? password) === undefined) return undefined;
  const mechanism = SASL_MECHANISMS.find((known) => known === (named?.toUpperCase() ?? "PLAIN"));
  if (!mechanism)
    throw new SchemaproofError(`The SASL mechanism ${named} is not supported.`, {
      fix: `Use ${joinList(SASL_MECHANISMS, "or")}.`,
    });
  if (username && password) return { mechanism, username, password };
  throw new SchemaproofError("SASL needs a user and a password.", {
    fix: "Give --sasl-user, and the password in KAFKA_SASL_PASSWORD.",
  });
}
