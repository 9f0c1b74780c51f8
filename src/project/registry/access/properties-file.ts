import { parseLines } from "dot-properties";
import { SchemaproofError } from "../../../errors.js";
import type { Tls } from "../../../registry/remote/connection.js";
import { decodeText } from "../../../text/decode.js";
import { statOf } from "../../files/disk.js";
import { absolutePath, displayPath, parentOf } from "../../paths.js";
import { asPem, bytesOf, keystoreEntries } from "./tls-files.js";

/** A Kafka client's properties file, and the settings that its registry and its brokers spell alike. */
export class PropertiesFile {
  readonly name: string;
  readonly values: ReadonlyMap<string, string>;

  constructor(
    private readonly path: string,
    private readonly cwd: string,
  ) {
    this.name = displayPath(path, cwd);
    const lines = parseLines(decodeText(bytesOf(path, "client config", cwd)));
    this.values = new Map(
      lines.flatMap((line) => (Array.isArray(line) ? [[line[0] ?? "", line[1]?.trim() ?? ""]] : [])),
    );
  }

  /** `prefix` is `ssl.` for the brokers, and `schema.registry.ssl.` for the registry. */
  tls(prefix: string): Tls {
    return { ...this.trust(prefix), ...this.identity(prefix), ...this.hostCheck(prefix) };
  }

  inJaas(option: string, key = "sasl.jaas.config"): string | undefined {
    const match = new RegExp(`\\b${option}\\s*=\\s*(?:(["'])((?:\\\\.|.)*?)\\1|([^\\s;]+))`).exec(
      this.get(key) ?? this.get("sasl.jaas.config") ?? "",
    );
    return match?.[2]?.replace(/\\(.)/g, "$1") ?? match?.[3];
  }

  error(fault: string, fix: string): SchemaproofError {
    return new SchemaproofError(`The client config ${this.name} ${fault}.`, { fix });
  }

  private trust(prefix: string): Tls {
    const inline = this.get(`${prefix}truststore.certificates`);
    if (inline) return { ca: refolded(inline) };
    const store = this.store(prefix, "truststore");
    if (!store) return {};
    const entries = (): string | undefined =>
      keystoreEntries(store, this.get(`${prefix}truststore.password`))
        ?.map(({ ca, cert }) => ca ?? cert)
        .join("\n");
    const ca = asPem(store) ?? entries();
    if (ca) return { ca };
    throw this.error(
      "names a truststore that does not open",
      `Check ${prefix}truststore.password, or give the CA as a PEM file.`,
    );
  }

  private identity(prefix: string): Tls {
    const [key, cert, passphrase] = ["keystore.key", "keystore.certificate.chain", "key.password"].map((each) =>
      this.get(prefix + each),
    );
    if (key && cert) return { key: refolded(key), cert: refolded(cert), passphrase };
    const store = this.store(prefix, "keystore");
    if (!store) return {};
    const pem = asPem(store);
    if (pem) return { key: pem, cert: pem, passphrase };
    const password = this.get(`${prefix}keystore.password`);
    const isPkcs12 = store[0] === 0x30;
    if (isPkcs12) return { pfx: store, passphrase: password };
    const entry = keystoreEntries(store, password, passphrase)?.find((each) => each.key);
    if (entry) return { key: entry.key, cert: entry.cert };
    throw this.error("names a keystore that does not open, or holds no key", `Check ${prefix}keystore.password.`);
  }

  private hostCheck(prefix: string): Tls {
    const algorithm = this.values.get(`${prefix}endpoint.identification.algorithm`);
    return algorithm === "" || algorithm?.toLowerCase() === "none" ? { skipsHostCheck: true } : {};
  }

  /** Java reads a relative path from the working directory; people also mean the file's own folder. */
  private store(prefix: string, role: "truststore" | "keystore"): Buffer | undefined {
    const location = this.get(`${prefix}${role}.location`);
    if (!location) return undefined;
    const [here, beside] = [absolutePath(this.cwd, location), absolutePath(parentOf(this.path), location)];
    return bytesOf(statOf(here) ? here : beside, role, this.cwd);
  }

  private get(key: string): string | undefined {
    return this.values.get(key) || undefined;
  }
}

/** A PEM text that is continued over several lines of a properties file loses its line ends. */
function refolded(pem: string): string {
  const blocks = pem.matchAll(/(-----BEGIN [^-]+-----)([^-]*)(-----END [^-]+-----)/g);
  return Array.from(
    blocks,
    ([, begin, body = "", end]) => `${begin}\n${body.replace(/\s+/g, "").replace(/.{1,64}/g, "$&\n")}${end}\n`,
  ).join("");
}
