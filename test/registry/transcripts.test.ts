import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { schemaFrom } from "../../src/registry/remote/payloads.js";
import { listen, memoryRegistry, remoteAt } from "./support/servers.js";

const linesOf = (name) => readFileSync(`fixtures/transcripts/${name}.jsonl`, "utf8").trim().split("\n").map(JSON.parse);

describe.each(["confluent-8.3.1", "karapace-6.2.0", "apicurio-2.3.1"])("the client, on what %s answered", (name) => {
  const lines = linesOf(name);
  const lineOf = (step) => lines.find((line) => line.step === step);
  const schemaOf = (step) => schemaFrom(lineOf(step).body);
  const isApicurio = name.startsWith("apicurio");

  /** A client whose requests get the recorded reply that is nearest to a step. */
  async function at(step, overrides = {}) {
    const here = lines.indexOf(lineOf(step));
    const comparable = (url) => decodeURIComponent(url).replace(/\?verbose=true/, "");
    const { url } = await listen(({ method, url, text }) => {
      if (overrides[url]) return overrides[url];
      const matching = lines.filter((line) => line.method === method && comparable(line.path) === comparable(url));
      const distance = (line) =>
        Math.abs(lines.indexOf(line) - here) + (!text || line.body?.schema === JSON.parse(text).schema ? 0 : 1000);
      const [line] = matching.sort((a, b) => distance(a) - distance(b));
      return line ? [line.status, line.reply] : [400, `${method} ${url} was not recorded`];
    });
    return remoteAt(url);
  }

  test("an unknown subject has no versions, and an unknown id no schema", async () => {
    const registry = await at("unknown subject");
    expect(await registry.subjects()).toEqual([]);
    expect(await registry.versions("orders-value")).toEqual([]);
    expect(await registry.version("orders-value", "latest")).toBeUndefined();
    expect(await registry.lookup("orders-value", schemaOf("register"))).toBeUndefined();
    expect(await registry.schemaById(99999)).toBeUndefined();
  });

  test("R2: an unknown subject inherits its level, and takes a first version", async () => {
    const registry = await at("unknown subject, level");
    expect(await registry.compatConfig("orders-value")).toEqual({
      level: isApicurio ? "NONE" : "BACKWARD",
      inherited: true,
    });
    expect((await registry.check("orders-value", schemaOf("register")))?.accepted).not.toBe(false);
  });

  test("R2: an inherited level is the global one, whatever is said for the subject", async () => {
    const unset = lineOf("no level of its own");
    const registry = await at("global level inherited", {
      "/config/returns-value": [unset.status, unset.reply],
      "/config": [200, { compatibilityLevel: "FULL" }],
    });
    expect(await registry.compatConfig("returns-value")).toEqual({ level: "FULL", inherited: true });
  });

  test("a registration gives its id and version, and a lookup finds them", async () => {
    const { id } = lineOf("doc-only change").reply;
    const { version } = lineOf("latest").reply;
    expect(await (await at("doc-only change")).register("orders-value", schemaOf("doc-only change"))).toEqual({
      accepted: true,
      id,
      version,
    });
    const registry = await at("lookup");
    expect(await registry.lookup("orders-value", schemaOf("lookup"))).toMatchObject({
      version: 1,
      id: lineOf("register").reply.id,
      format: "avro",
    });
    expect(await registry.lookup("orders-value", schemaOf("lookup misses"))).toBeUndefined();
  });

  test.each([
    ["register breaking", "incompatible"],
    ["transitive break, register", "incompatible"],
    ["register invalid", "invalid"],
  ])("%s is a refusal, with the server's reason", async (step, because) => {
    const reasons = [expect.stringContaining(lineOf(step).reply.message.slice(0, 20))];
    expect(await (await at(step)).register("orders-value", schemaOf(step))).toEqual({
      accepted: false,
      because,
      reasons,
    });
  });

  test("R2: a breaking change is refused, with reasons or without", async () => {
    const level = [200, { compatibilityLevel: "BACKWARD" }];
    const registry = await at("check breaking, verbose", {
      "/config/orders-value": level,
      "/config/orders-value?defaultToGlobal=true": level,
    });
    expect(await registry.check("orders-value", schemaOf("check breaking"))).toMatchObject({
      accepted: false,
      because: "incompatible",
    });
  });

  test("R1: under a transitive level, the answer for the latest version is not taken for the whole", async () => {
    const path = "/compatibility/subjects/orders-value/versions";
    const registry = await at("transitive break, whole history", {
      "/subjects/orders-value/versions": [200, [1, 2]],
      [`${path}/2?verbose=true`]: [200, lineOf("transitive break, against latest").reply],
      [`${path}/1?verbose=true`]: [200, lineOf("check breaking against latest").reply],
    });
    expect(await registry.check("orders-value", schemaOf("transitive break, register"))).toMatchObject({
      accepted: false,
    });
  });

  test("subjects come whole and sorted, and may hold a slash", async () => {
    const registry = await at("subjects", {
      "/subjects?offset=7&limit=1000": [200, []],
      "/subjects?offset=8&limit=1000": [200, lineOf("subjects").reply],
    });
    expect(await registry.subjects()).toEqual(lineOf("subjects").reply.toSorted());
    expect(await registry.version("shop/money.proto", 1)).toMatchObject({
      format: "protobuf",
      text: expect.stringContaining("message Money"),
    });
    expect(await registry.version("payments-value", "latest")).toMatchObject({
      references: [{ subject: "shop/money.proto", version: 1 }],
    });
  });
});

describe("the embedded registry, beside Confluent 8.3.1", () => {
  test("gives the same ids, versions, GUIDs and verdicts", async () => {
    const registry = memoryRegistry();
    let compared = 0;
    for (const { step, method, path, body, status, reply } of linesOf("confluent-8.3.1")) {
      const [, kind, subject, rest = ""] =
        /^\/(config|subjects|compatibility\/subjects)\/([^/?]+)([^?]*)/.exec(path)?.map(decodeURIComponent) ?? [];
      const route = `${method} ${kind}${rest}`;
      const same = (actual, expected) =>
        expect({ step, actual, n: ++compared }).toEqual({ step, actual: expected, n: compared });
      const known = (found) => found && { id: found.id, version: found.version, guid: found.guid };
      if (route === "POST subjects/versions") {
        const answer = await registry.register(subject, schemaFrom(body));
        same(
          answer.accepted ? known(await registry.version(subject, answer.version)) : answer.because,
          { 200: known(reply), 409: "incompatible", 422: "invalid" }[status],
        );
      }
      if (route === "POST subjects")
        same(known(await registry.lookup(subject, schemaFrom(body))), status === 200 ? known(reply) : undefined);
      if (route === "POST compatibility/subjects/versions")
        same((await registry.check(subject, schemaFrom(body))).accepted, reply.is_compatible);
      if (route === "PUT config" && status === 200)
        await registry.setCompatConfig(subject, { level: body.compatibility, policy: body.compatibilityPolicy });
      if (route === "DELETE config") await registry.clearCompatConfig(subject);
    }
    expect(compared).toBeGreaterThan(25);
  });

  test("gives each recorded schema the GUID that Confluent gave it", async () => {
    const registry = memoryRegistry();
    await registry.setCompatConfig(undefined, { level: "NONE" });
    const recorded = linesOf("confluent-8.3.1-guids");
    const guids = [];
    for (const stored of recorded) {
      const { version } = await registry.register(stored.subject, schemaFrom(stored));
      guids.push(`${stored.subject} ${(await registry.version(stored.subject, version))?.guid}`);
    }
    expect(guids).toEqual(recorded.map(({ subject, guid }) => `${subject} ${guid}`));
  });
});
