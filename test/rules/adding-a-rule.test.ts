import { readFileSync } from "node:fs";
import { transformSync } from "esbuild";
import { expect, it, onTestFinished } from "vitest";
import { fromTo } from "../../src/compat/rule.js";
import { symbolRules } from "../../src/formats/avro/risks/enum-rules.js";
import { member } from "../../src/formats/avro/schema/spans.js";
import { compareSchemas } from "../../src/index.js";

it("the record in docs/adding-a-rule.md gives the finding that the page shows, once it is in its list", async () => {
  const page = readFileSync("docs/adding-a-rule.md", "utf8");
  const [, source, name] = /```ts\n(const (\w+).+?)```/s.exec(page);
  const { code } = transformSync(source, { loader: "ts" });
  const rule = new Function("fromTo", "member", `${code}; return ${name};`)(fromTo, member);
  symbolRules.push(rule);
  onTestFinished(() => symbolRules.pop());

  const { findings } = await compareSchemas({
    format: "avro",
    before: rule.example.writer,
    after: rule.example.reader,
  });
  expect(findings).toMatchObject([{ rule: rule.id, message: /^ {2}Finding +(.+)/m.exec(page)[1] }]);
});
