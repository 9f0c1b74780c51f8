import { describe } from "vitest";
import { commandSuite, serverSuite } from "./support/command-suite.js";
import { mockRegistry } from "./support/servers.js";

describe("the embedded registry", () => commandSuite(async () => ".schemas"));

describe("a remote registry", () => {
  const start = async () => (await mockRegistry()).url;
  commandSuite(start);
  serverSuite(start);
});
