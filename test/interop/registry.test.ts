import { afterAll, beforeAll, describe } from "vitest";
import { commandSuite, serverSuite } from "../registry/support/command-suite.js";
import { startApicurio } from "./support/apicurio.js";

const { SCHEMAS_TEST_REGISTRY_URL: given } = process.env;

describe(given ? "the server that SCHEMAS_TEST_REGISTRY_URL names" : "Apicurio Registry 2.3.1", () => {
  const server = { url: given, stop: async () => {} };
  beforeAll(async () => void (given || Object.assign(server, await startApicurio())));
  afterAll(() => server.stop());

  commandSuite(async () => server.url);
  serverSuite(async () => server.url);
});
