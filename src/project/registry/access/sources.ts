import { SchemaproofError } from "../../../errors.js";
import type { RegistryOptions } from "../../../registry/options.js";
import { once } from "../../../text/collections.js";
import { didYouMean } from "../../../text/suggest.js";
import { listOf } from "../../../text/wording.js";
import type { RegistryConfig } from "../../config/config.js";
import type { Environment } from "../../options.js";
import { absolutePath } from "../../paths.js";
import type { Project } from "../../project.js";
import { type Access, cloudHeaders } from "./access.js";
import { propertiesAccess } from "./properties.js";
import { pemFiles } from "./tls-files.js";
import { webUrl } from "./urls.js";

/** Every source that speaks of the registry, the strongest first. */
export function sourcesOf(project: Project): Access[] {
  const { options, config, cwd } = project;
  const { environment, clientConfig } = options;
  const flags = [
    flagAccess(project),
    ...(clientConfig === undefined
      ? []
      : [propertiesAccess(absolutePath(cwd, clientConfig), cwd, servesBrokers(options))]),
  ];
  if (environment === undefined) {
    return [
      ...flags,
      variableAccess(project),
      ...(config.registry ? configAccess(project, "registry", config.registry) : []),
    ];
  }
  const named = new Map(Object.entries(config.environments ?? {}));
  const chosen = named.get(environment);
  if (!chosen) {
    const fix =
      named.size > 0
        ? `Use ${listOf([...named.keys()], "or")}.`
        : 'Add it under "environments" in schemas.config.json.';
    throw new SchemaproofError(
      `The config has no environment "${environment}".${didYouMean(environment, named.keys())}`,
      { fix },
    );
  }
  const own = configAccess(project, `environments.${environment}`, chosen);
  if (![...flags, ...own].some(({ url }) => url)) {
    throw new SchemaproofError(`The environment "${environment}" has no "url".`, {
      fix: "Add one to it in the config.",
    });
  }
  return [...flags, ...own, variableAccess(project)];
}

/** A command that reads a topic may have its `--client-config` for the brokers alone. */
export function servesBrokers(options: RegistryOptions): boolean {
  return "topic" in options && options.topic !== undefined;
}

function flagAccess({ options, cwd }: Project): Access {
  const { registry, context, user, password, token, headers = [], timeout } = options;
  const details = once(() => {
    const empty = Object.entries({ user, password, token }).find(([, value]) => value === "");
    if (empty) throw new SchemaproofError(`--${empty[0]} is empty.`, { fix: "Check the variable that it comes from." });
    return { user, password, token, timeout, headers: headers.map(parseHeader), tls: pemFiles(options, cwd, cwd) };
  });
  return { origin: "--registry", folder: cwd, url: given(registry), context: given(context), details };
}

function variableAccess({ env, cwd }: Project): Access {
  const { SCHEMA_REGISTRY_USER: user, SCHEMA_REGISTRY_PASSWORD: password, SCHEMA_REGISTRY_TOKEN: token } = env;
  const details = once(() => ({
    user: user || undefined,
    password: password || undefined,
    token: token || undefined,
    tls: pemFiles({ caCert: env.SCHEMA_REGISTRY_CA_CERT || undefined }, cwd, cwd),
  }));
  return { origin: "SCHEMA_REGISTRY_URL", folder: cwd, url: given(env.SCHEMA_REGISTRY_URL), details };
}

function configAccess(
  { root, cwd, env, configPath = "", show }: Project,
  key: string,
  config: RegistryConfig,
): Access[] {
  const where = `"${key}" in ${show(configPath)}`;
  const expand = (text: string): string => expanded(text, env, where);
  const optional = (text: string | undefined): string | undefined => text && expand(text);
  const { url, context, oauth, headers = {}, clientConfig } = config;
  const details = once(() => ({
    user: optional(config.user),
    password: optional(config.password),
    token: optional(config.token),
    oauth: oauth && {
      kind: "oauth" as const,
      tokenUrl: webUrl(expand(oauth.tokenUrl), `The "tokenUrl" of ${where}`),
      clientId: expand(oauth.clientId),
      clientSecret: expand(oauth.clientSecret),
      scope: optional(oauth.scope),
    },
    headers: [
      ...cloudHeaders(optional(config.logicalCluster), optional(config.identityPoolId)),
      ...Object.entries(headers).map(([name, value]) => [name, expand(value)] as const),
    ],
    tls: pemFiles(
      {
        caCert: optional(config.caCert),
        clientCert: optional(config.clientCert),
        clientKey: optional(config.clientKey),
      },
      root,
      cwd,
    ),
    timeout: config.timeout,
  }));
  const own = {
    origin: `The "url" of ${where}`,
    folder: root,
    url: given(url, expand),
    context: given(context, expand),
    details,
  };
  if (clientConfig === undefined) return [own];
  const file = once(() => propertiesAccess(absolutePath(root, expand(clientConfig)), cwd));
  const fileUrl = (): string => file().url?.() ?? "";
  return [
    own,
    { origin: `The URL for ${where}`, folder: root, url: own.url ?? fileUrl, details: () => file().details() },
  ];
}

function given(value: string | undefined, expand = (text: string): string => text): (() => string) | undefined {
  return value === undefined ? undefined : () => expand(value);
}

function expanded(text: string, env: Environment, where: string): string {
  return text.replace(/\$\{([^}]*)\}/g, (written, name: string) => {
    const value = Object.hasOwn(env, name) ? env[name] : undefined;
    if (value) return value;
    const message = `${where} needs ${written}, which is ${value === undefined ? "not set" : "empty"}.`;
    throw new SchemaproofError(message, { fix: `Set ${name}, or name a registry with --registry.` });
  });
}

function parseHeader(header: string): [string, string] {
  const [, name, value] = /^([^:=]+)[:=](.*)$/s.exec(header) ?? [];
  if (name !== undefined && value !== undefined) return [name.trim(), value.trim()];
  throw new SchemaproofError("A --header has no colon.", { fix: 'Write it as --header "Name: value".' });
}
