import { describe, expect, it } from "vitest";
import { checkCompat, diffVersions, encode, validate } from "../../src/index.js";
import { parseJson } from "../../src/text/json-parse.js";
import { toPlainValue } from "../../src/text/json-tree.js";
import { ignoreTextError } from "../../src/text/text-error.js";
import { collect } from "../messages/support.js";
import { ENV, Folder } from "../support/folder.js";
import { casesOf } from "../support/recorded.js";
import { fuzz, unlessRefused } from "./support.js";

const quoted = (words) => words.split(" ").map((word) => JSON.stringify(word));
const JSON_TOKENS = [
  ...'{ } [ ] , : " \\ \\u \\ud800 {} [] [[]] null true false 0 -1 1.5 1e999 99999999999999999999 /* //'.split(" "),
  ...quoted("__proto__ constructor toString \u001b[2J \0 é . "),
];
const FORMATS = {
  avro: {
    extension: "avsc",
    tokens: [
      ...JSON_TOKENS,
      ...quoted("type name namespace fields symbols items values size default aliases logicalType precision scale"),
      ...quoted("record enum fixed array map error null int long bytes string decimal uuid date a.b"),
    ],
  },
  protobuf: {
    extension: "proto",
    tokens: [
      ..."{ } [ ] ( ) < > ; = , . - ' \" \\ /* // 0 -1 0x 08 19000 536870912 99999999999999999999 \0 é".split(" "),
      ..."message enum oneof map<string,int32> group extend extensions reserved to max option import public".split(" "),
      ..."optional required repeated package service rpc string bytes sint64 __proto__ constructor".split(" "),
      ...['"proto2"', '"proto3"', 'edition = "2023";', "[default = 1]", '[json_name = "__proto__"]', ".a.B"],
    ],
  },
  json: {
    extension: "schema.json",
    tokens: [
      ...JSON_TOKENS,
      ...quoted("type properties required items prefixItems additionalProperties patternProperties enum const"),
      ...quoted("oneOf anyOf allOf not if then $ref $id $defs $anchor dependencies minimum multipleOf pattern format"),
      ...quoted("object array string integer # #/properties #/% ( [ \\p{ (?<"),
      '{"$ref":"#"}',
    ],
  },
};

/** The last version of each change that has one file, beside the version before it. */
const seedsOf = (format) =>
  casesOf(format)
    .filter(({ versions }) => versions.length > 1 && versions.every((files) => Object.keys(files).length === 1))
    .map(({ id, versions }) => {
      const [before, after] = versions.slice(-2).map((files) => Object.values(files)[0]);
      return { name: id, before, bytes: Buffer.from(after) };
    });

describe.each(Object.entries(FORMATS))("a damaged %s schema", (format, { extension, tokens }) => {
  it.each([
    ["in any way", undefined],
    ["in its words", ["reword", "confuse"]],
  ])("%s gets a verdict or a refusal from each command", async (_, edits) => {
    const folder = Folder.with();
    const [old, current] = ["old", "new"].map((name) => `${name}/main.${extension}`);
    const at = { cwd: folder.path, env: ENV };
    const verdicts = new Set();

    await fuzz({ seeds: seedsOf(format), tokens, edits, runs: 150 }, async (bytes, { before }) => {
      folder.write({ [old]: before, [current]: bytes });
      const [{ verdict, findings }] = (await checkCompat({ ...at, paths: [current], against: [old], level: "FULL" }))
        .results;
      verdicts.add(verdict);
      if (/^(invalid|incompatible|unknown)$/.test(verdict)) expect(findings).not.toEqual([]);
      for (const { line, column } of findings) expect(Math.min(line, column)).toBeGreaterThanOrEqual(1);

      const stdin = [Buffer.from(`${findings.find(({ example }) => example)?.example.json ?? "{}"}\n`)];
      await unlessRefused(() => diffVersions(old, current, at));
      await unlessRefused(() => validate({ ...at, schema: current, stdin }));
      await unlessRefused(() => collect(encode({ ...at, schema: current, stdin, framing: "none" })));
    });
    expect(verdicts.size).toBeGreaterThan(1);
  });
});

it("the JSON parser takes what JavaScript's takes, and reads the same value", async () => {
  const builtIn = (text) => {
    try {
      return JSON.parse(text);
    } catch {
      return undefined;
    }
  };
  await fuzz({ seeds: seedsOf("json"), tokens: JSON_TOKENS, runs: 3000 }, (bytes) => {
    const text = bytes.toString().replaceAll("\r", "\n");
    const tree = ignoreTextError(() =>
      parseJson({ path: "text", text, quirks: [] }, { comments: false, textAfterRoot: false }),
    );
    expect(JSON.stringify(tree && toPlainValue(tree))).toBe(JSON.stringify(builtIn(text)));
  });
});
