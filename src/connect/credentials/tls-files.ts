import { X509Certificate } from "node:crypto";
import { createRequire } from "node:module";
import { createSecureContext } from "node:tls";
import { absolutePath, displayPath } from "../../project/files/paths.js";
import type { FileContents } from "../../project/files/snapshot.js";
import type { Tls } from "../../registry/remote/connection.js";
import { decodeText } from "../../text/decode.js";
import { SchemaproofError } from "../../text/errors.js";

interface PemPaths {
  readonly caCert?: string;
  readonly clientCert?: string;
  readonly clientKey?: string;
}

/** How the files that connection settings name are read, and the folder from which errors name them. */
export interface FileAccess {
  readonly cwd: string;
  read(path: string): FileContents;
}

export function pemFiles({ caCert, clientCert, clientKey }: PemPaths, folder: string, access: FileAccess): Tls {
  const read = (given: string, role: string, label: "CERTIFICATE" | "PRIVATE KEY"): string => {
    // CI systems often put the PEM text itself in a variable, in place of a path.
    if (given.includes("-----BEGIN ")) return given;
    const path = absolutePath(folder, given);
    const bytes = readBytes(path, role, access);
    const pem = asPem(bytes);
    if (pem?.includes(`${label}-----`)) return pem;
    const fix = `Name a PEM file that holds a ${label}. A Java keystore can be used through --client-config.`;
    throw new SchemaproofError(`The ${role} ${displayPath(path, access.cwd)} holds no ${label.toLowerCase()}.`, {
      fix,
    });
  };
  if (clientKey && !clientCert)
    throw new SchemaproofError("A client key needs its certificate.", { fix: "Add --client-cert." });
  return {
    ...(caCert && { ca: read(caCert, "CA file", "CERTIFICATE") }),
    ...(clientCert && {
      cert: read(clientCert, "client certificate", "CERTIFICATE"),
      key: read(clientKey ?? clientCert, "client key", "PRIVATE KEY"),
    }),
  };
}

/** Without this check, a key that does not open would fail each connection, as if the server were at fault. */
export function requireUsableTls(tls: Tls): Tls {
  try {
    if (tls.cert || tls.pfx) createSecureContext(tls);
    return tls;
  } catch {
    throw new SchemaproofError("The client certificate and its key cannot be used.", {
      fix: "Check that they belong together. For a key with a password, use --client-config and check that password.",
    });
  }
}

export function readBytes(path: string, role: string, { cwd, read }: FileAccess): Buffer {
  const contents = read(path);
  if (contents instanceof Uint8Array) return Buffer.from(contents);
  throw new SchemaproofError(`The ${role} ${displayPath(path, cwd)} ${contents.failure}.`, { fix: "Check the path." });
}

/** The text of a PEM file, or of a binary certificate as Windows exports it. */
export function asPem(bytes: Buffer): string | undefined {
  const text = decodeText(bytes);
  if (text.includes("-----BEGIN ")) return text;
  try {
    return new X509Certificate(bytes).toString();
  } catch {
    return undefined;
  }
}

type Entries = Record<string, Pick<Tls, "ca" | "cert" | "key">>;

/** The entries of a JKS store, or `undefined` where it does not open. */
export function readKeystore(
  bytes: Buffer,
  password: string | undefined,
  keyPassword?: string,
): Entries[string][] | undefined {
  const jks: { toPem(store: Buffer, password?: string, keyPassword?: string): Entries } = createRequire(
    import.meta.url,
  )("jks-js");
  try {
    return Object.values(jks.toPem(bytes, password, keyPassword));
  } catch {
    return undefined;
  }
}
