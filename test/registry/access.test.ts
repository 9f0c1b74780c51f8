import { existsSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { generate } from "selfsigned";
import { beforeAll, describe, expect, test } from "vitest";
import { listSubjects } from "../../src/index.js";
import { ENV, Folder } from "../support/folder.js";
import { ORDER } from "../support/schemas.js";
import { failure, listen } from "./support/servers.js";

const EMPTY = () => [200, []];
const CONFIG = "schemas.config.json";
const [USER, PASSWORD] = ["bot@farm.example", "a/b:c+d"];
const BASIC = `Basic ${Buffer.from(`${USER}:${PASSWORD}`).toString("base64")}`;
const list = ({ files = {}, env = {}, ...options }) =>
  listSubjects({ cwd: Folder.with(files).path, env: { ...ENV, ...env }, ...options });
const withUserInfo = (url) => url.replace("//", `//${encodeURIComponent(USER)}:${encodeURIComponent(PASSWORD)}@`);
const properties = (...lines) => ({
  files: { "client.properties": lines.join("\r\n") },
  clientConfig: "client.properties",
});
const variable = (name) => `\${${name}}`;

async function headersFor(optionsFor) {
  const { url, requests } = await listen(EMPTY);
  await list(optionsFor(url));
  return requests[0].headers;
}

describe("credentials", () => {
  test.each([
    ["flags", (url) => ({ registry: url, user: USER, password: PASSWORD })],
    ["the URL", (url) => ({ registry: withUserInfo(url) })],
    [
      "the environment",
      (url) => ({ env: { SCHEMA_REGISTRY_URL: url, SCHEMA_REGISTRY_USER: USER, SCHEMA_REGISTRY_PASSWORD: PASSWORD } }),
    ],
    [
      "a flag and the environment",
      (url) => ({
        registry: url,
        user: USER,
        env: { SCHEMA_REGISTRY_PASSWORD: PASSWORD, SCHEMA_REGISTRY_TOKEN: "weaker" },
      }),
    ],
    [
      "a named environment",
      (url) => ({
        environment: "prod",
        env: { P: PASSWORD },
        files: { [CONFIG]: { environments: { prod: { url, user: USER, password: variable("P") } } } },
      }),
    ],
    [
      "user info in properties",
      (url) =>
        properties(
          `schema.registry.url=${url.replaceAll(":", "\\:")}`,
          "basic.auth.credentials.source = USER_INFO",
          `basic.auth.user.info ${USER}:${PASSWORD}`,
        ),
    ],
    [
      "the brokers' properties",
      (url) =>
        properties(
          `schema.registry.url=${url}`,
          "schema.registry.basic.auth.credentials.source=SASL_INHERIT",
          "sasl.jaas.config=PlainLoginModule required \\",
          `  username='${USER}' password="${PASSWORD}";`,
        ),
    ],
  ])("R3: from %s give the same header", async (_, optionsFor) =>
    expect((await headersFor(optionsFor)).authorization).toBe(BASIC),
  );

  test("may be a token, beside other headers", async () => {
    expect(await headersFor((url) => ({ registry: url, token: "abc", headers: ["X-Team: a: b"] }))).toMatchObject({
      authorization: "Bearer abc",
      "x-team": "a: b",
    });
  });

  test("for one server never go to another", async () => {
    const other = "https://registry.example";
    const files = { [CONFIG]: { registry: { url: other, token: "made-up", headers: { "X-Key": "made-up" } } } };
    const env = { SCHEMA_REGISTRY_URL: other, SCHEMA_REGISTRY_TOKEN: "made-up" };
    expect(JSON.stringify(await headersFor((url) => ({ registry: url, files, env })))).not.toContain("made-up");
  });

  test("by OAuth take one token, and send Confluent Cloud's headers", async () => {
    const issuer = await listen(() => [200, { access_token: "issued", expires_in: 3600 }]);
    const { url, requests } = await listen(({ path }) =>
      path === "/subjects"
        ? [200, ["a", "b"]]
        : path === "/config"
          ? [200, { compatibilityLevel: "FULL" }]
          : failure(40401),
    );
    await list(
      properties(
        `schema.registry.url=${url}`,
        "bearer.auth.credentials.source=OAUTHBEARER",
        `bearer.auth.issuer.endpoint.url=${issuer.url}/token?tenant=1`,
        ...Object.entries({
          "client.id": USER,
          "client.secret": PASSWORD,
          scope: "a b",
          "logical.cluster": "lsrc-1",
          "identity.pool.id": "pool-1",
        }).map(([key, value]) => `bearer.auth.${key}=${value}`),
      ),
    );
    expect(issuer.requests).toMatchObject([
      { url: "/token?tenant=1", text: "grant_type=client_credentials&scope=a+b", headers: { authorization: BASIC } },
    ]);
    const sent = requests.map(
      ({ headers }) =>
        `${headers.authorization} ${headers["target-sr-cluster"]} ${headers["confluent-identity-pool-id"]}`,
    );
    expect(new Set(sent)).toEqual(new Set(["Bearer issued lsrc-1 pool-1"]));
  });
});

describe("a secret is never printed", () => {
  const SECRET = "s3cret/word";
  const echo = ({ headers }) => failure(400, `bad ${headers.authorization} ${headers["x-key"]} ${SECRET}`);
  test.each([
    [
      "by a server that echoes it",
      (url) => [["--registry", url, "--user", "u", "--password", SECRET, "--header", "X-Key: s3cret-key"]],
    ],
    ["from a URL", (url) => [["--registry", url.replace("//", `//u:${encodeURIComponent(SECRET)}@`)]]],
    ["from a URL that it spoils", (url) => [["--registry", url.replace("//", `//u:${SECRET}@`)]]],
    ["from a URL without a scheme", (url) => [["--registry", url.replace("http://", `u:${SECRET}@`)]]],
    ["from a misspelt flag", () => [[`--pasword=${SECRET}`]]],
    ["from a header without a name", (url) => [["--registry", url, "--header", SECRET]]],
    ["from a token with a line break", (url) => [["--registry", url, "--token", `${SECRET}\nx`]]],
    ["from a line of the config", () => [[], `{ "registry": { "password": "${SECRET}", "usr": "u" } }`]],
    ["from a misspelt key of the config", () => [[], `{ "registry": { "pasword": "${SECRET}" } }`]],
    ["from a wrong value in the config", () => [[], `{ "registry": "https://u:${SECRET}@registry.example" }`]],
    ["from a syntax error in the config", () => [[], `{ "registry": { "token": ${SECRET} } }`]],
  ])("%s", async (_, setUp) => {
    const [flags, config] = setUp((await listen(echo)).url);
    const { status, output } = await Folder.with(config && { [CONFIG]: config }).start(["list", "--verbose", ...flags]);
    expect(status).toBe(2);
    expect(output).not.toMatch(new RegExp(`s3cret|${Buffer.from(`u:${SECRET}`).toString("base64")}`));
  });
});

describe("a write cannot go astray", () => {
  test.each([
    ["a variable that is not set", [], {}, { registry: { url: variable("URL") } }, /URL}, which is not set/],
    ["a variable that is empty", [], { URL: "" }, { registry: { url: variable("URL") } }, /which is empty/],
    ["an empty SCHEMA_REGISTRY_URL", [], { SCHEMA_REGISTRY_URL: "" }, {}, /is empty/],
    ["an empty flag", ["--registry", ""], {}, {}, /is empty/],
    ["a URL without its scheme", ["--registry", "registry.example:8081"], {}, {}, /no scheme/],
    ["a URL in quotes", [], { SCHEMA_REGISTRY_URL: '"https://registry.example"' }, {}, /without quotes/],
    ["a misspelt environment", ["--env", "prd"], {}, { environments: { prod: { url: "./p" } } }, /Did you mean prod/],
    ["credentials without a URL", ["--token", "made-up"], {}, {}, /no URL/],
  ])("on %s", (_, flags, env, config, message) => {
    const folder = Folder.with({ "order.avsc": ORDER, [CONFIG]: config });
    expect(folder.run(["register", ...flags], env)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
    expect(existsSync(join(folder.path, ".schemas"))).toBe(false);
  });

  test("but a variable is not needed by a check against git", async () => {
    const folder = Folder.repository({ "order.avsc": ORDER, [CONFIG]: { registry: { url: variable("URL") } } });
    expect(await folder.verdicts({ staged: true })).toEqual({ "order.avsc": "unchanged" });
  });
});

describe("TLS", () => {
  const pki = {};
  beforeAll(async () => {
    const issue = (name, extensions, ca) =>
      generate([{ name: "commonName", value: name }], {
        keyType: "ec",
        algorithm: "sha256",
        extensions,
        ca: ca && { key: ca.private, cert: ca.cert },
      });
    pki.ca = await issue("Test CA", [{ name: "basicConstraints", cA: true }]);
    pki.server = await issue("server", [{ name: "subjectAltName", altNames: [{ type: 7, ip: "127.0.0.1" }] }], pki.ca);
    pki.client = await issue("client", [{ name: "basicConstraints", cA: false }], pki.ca);
    pki.files = { "ca.pem": pki.ca.cert, "client.pem": pki.client.cert, "client.key": pki.client.private };
  });
  const secure = (options = {}) => listen(EMPTY, { key: pki.server.private, cert: pki.server.cert, ...options });

  test("R3: a private CA is an error that names the option, and the option fixes it", async () => {
    const { url } = await secure();
    await expect(list({ registry: url })).rejects.toMatchObject({ fix: expect.stringContaining("--ca-cert") });
    expect((await list({ registry: url, files: pki.files, caCert: "ca.pem" })).rows).toEqual([]);
    await expect(list({ registry: url, files: pki.files, caCert: "client.key" })).rejects.toThrow(
      /holds no certificate/,
    );
  });

  test("a client certificate is asked for by name, and comes from flags or properties", async () => {
    const { url } = await secure({ ca: pki.ca.cert, requestCert: true });
    const trusting = { registry: url, files: pki.files, caCert: "ca.pem" };
    await expect(list(trusting)).rejects.toMatchObject({ fix: expect.stringContaining("--client-cert") });
    expect((await list({ ...trusting, clientCert: "client.pem", clientKey: "client.key" })).rows).toEqual([]);
    const inline = {
      "truststore.certificates": pki.ca.cert,
      "keystore.certificate.chain": pki.client.cert,
      "keystore.key": pki.client.private,
    };
    const lines = Object.entries(inline).map(
      ([key, pem]) => `schema.registry.ssl.${key}=${pem.trim().replaceAll("\n", " \\\n")}`,
    );
    expect((await list(properties(`schema.registry.url=${url}`, ...lines))).rows).toEqual([]);
  });

  test("a proxy is used for https too, unless NO_PROXY names the host", async () => {
    const [{ url }, proxy] = [await secure(), await listen(EMPTY)];
    const tunnels = [];
    proxy.server.on("connect", (request, client) => {
      tunnels.push(request.url);
      const upstream = connect(new URL(url).port, "127.0.0.1", () => client.write("HTTP/1.1 200 OK\r\n\r\n"));
      for (const socket of [client, upstream]) socket.on("error", () => {});
      client.pipe(upstream).pipe(client);
    });
    const options = { registry: url, files: pki.files, caCert: "ca.pem" };
    await list({ ...options, env: { HTTPS_PROXY: proxy.url, NO_PROXY: "127.0.0.1" } });
    expect(tunnels).toEqual([]);
    await list({ ...options, env: { HTTPS_PROXY: proxy.url } });
    expect(tunnels).toEqual([new URL(url).host]);
  });
});

test("plain HTTP goes through HTTP_PROXY", async () => {
  const [direct, proxy] = [await listen(EMPTY), await listen(EMPTY)];
  await list({ registry: direct.url, env: { http_proxy: withUserInfo(proxy.url) } });
  expect([direct.requests, proxy.requests]).toMatchObject([
    [],
    [{ url: `${direct.url}/subjects`, headers: { "proxy-authorization": BASIC } }],
  ]);
});
