import { expect, it } from "vitest";
import { finishFindings } from "../../src/check/findings/index.js";
import { linkTexts, TEXT_FOLDER, toSource } from "../../src/commands/arguments/schema-text.js";
import { checkConsumer } from "../../src/compat/consumers/index.js";
import { findDialect } from "../../src/formats/dialects/index.js";
import { loadFormat } from "../../src/formats/index.js";

/** The diagnostics for a consumer named billing. An object is taken as its JSON. */
export async function diagnose(formatName, { reader, writer, former, asker = "producer", dialect: dialectName }) {
  const [format, dialect] = [await loadFormat(formatName), findDialect({ dialect: dialectName })];
  const build = (name, schema) => {
    const source = toSource(name, typeof schema === "string" ? schema : JSON.stringify(schema, null, 2));
    const built = format.build(linkTexts(format, source, new Map()), "stored", dialect);
    if (built.schema === undefined) throw new Error(`${name}: ${built.diagnostics[0].message}`);
    return { source, schema: built.schema };
  };
  const [read, written] = [build("reader", reader), build("writer", writer)];
  return checkConsumer({
    ...{ format, dialect, asker, consumer: "billing", file: asker === "producer" ? written : read },
    ...{ reader: read.schema, writer: written.schema, formerWriter: former && build("former", former).schema },
  });
}

export async function findings(format, question) {
  return finishFindings(await diagnose(format, question), { format, cwd: TEXT_FOLDER });
}

const SHORT_RULES = {
  "consumer/cannot-read": "",
  "consumer/reads-fallback": "fallback ",
  "schema/search-cut-short": "limit ",
};

/** Each diagnostic as "cause path", after "fallback" or "limit" where it is not `consumer/cannot-read`. */
export async function outcomes(format, question) {
  return (await diagnose(format, question)).map(({ rule, cause, path }) =>
    rule.severity === "info" || !cause ? `${SHORT_RULES[rule.id]}${path}` : `${cause.id.split("/")[1]} ${path}`,
  );
}

/** Runs a table of `[name, question, outcomes]` for both askers and dialects, and asks an example of each harm. */
export function testCases(format, cases) {
  it.each(cases)("%s", async (_, question, expected) => {
    for (const asker of ["producer", "consumer"]) {
      expect(await outcomes(format, { ...question, asker })).toEqual(expected);
      expect(await outcomes(format, { ...question, asker, dialect: "karapace" })).toEqual(expected);
      for (const { rule, message, file, example, noExample } of await findings(format, { ...question, asker })) {
        expect(message).toMatch(/^billing /);
        expect(message).not.toMatch(/undefined|registry/);
        expect(file).toBe(asker === "producer" ? "writer" : "reader");
        if (rule === "consumer/cannot-read") expect(example?.outcome ?? noExample).toContain("billing");
      }
    }
    expect(await outcomes(format, { ...question, reader: question.writer })).toEqual([]);
  });
}
