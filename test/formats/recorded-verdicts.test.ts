import { expect, it } from "vitest";
import { Folder } from "../support/folder.js";
import { casesOf } from "../support/recorded.js";

/** A folder for each case, a commit for each earlier version, and the candidates in the work tree. */
function repositoryOf(format, cases) {
  const repository = Folder.repository();
  const filesOf = (back, contentsOf) =>
    Object.fromEntries(
      cases.flatMap(({ id, versions }) =>
        Object.entries(versions.at(-back) ?? {}).map(([path, text]) => [`${id}/${path}`, contentsOf(text)]),
      ),
    );
  for (let back = Math.max(...cases.map(({ versions }) => versions.length)); back >= 1; back--) {
    repository.write({ ...filesOf(back + 1, () => null), ...filesOf(back, (text) => text) });
    if (back > 1) repository.commit();
  }
  const lenient = cases.filter(({ policy }) => policy).map(({ id, main }) => `${id}/${main}`);
  const schemas = [
    { files: lenient, subject: "{path}", policy: "LENIENT" },
    { files: "*/**", subject: "{path}", format },
  ];
  return repository.write({ "schemas.config.json": { schemas } });
}

it.each(["avro", "protobuf", "json"])("gives each release's verdict on the recorded %s changes", async (format) => {
  const cases = casesOf(format);
  const repository = repositoryOf(format, cases);
  const wrong = [];

  for (const level of ["BACKWARD", "FORWARD", "FULL_TRANSITIVE"]) {
    for (const registryVersion of format === "avro" ? ["8.3"] : ["8.3", "8.5"]) {
      const { results } = await repository.check({ against: ["git:HEAD"], level, registryVersion });
      const byFile = new Map(results.map((result) => [result.file, result]));
      for (const { id, main, verdicts, alsoAccepted, codes } of cases) {
        const expected = (registryVersion === "8.5" && alsoAccepted?.[level]) || verdicts[level];
        if (!expected || expected === "crash") continue;
        const { verdict, findings } = byFile.get(`${id}/${main}`);
        if (verdict.replace("unchanged", "compatible") !== expected) wrong.push(`${id} ${level}: ${verdict}`);

        // The registry stops at the first version that fails, and repeats codes round a cycle; we do neither.
        if (registryVersion !== "8.3" || level === "FULL_TRANSITIVE") continue;
        const invented = findings.flatMap((each) => each.registryCodes).filter((code) => !codes[level]?.includes(code));
        if (invented.length > 0 && codes[level]?.length > 0) wrong.push(`${id} ${level}: ${invented}`);
      }
    }
  }
  expect(cases.length).toBeGreaterThanOrEqual(1500);
  expect(wrong).toEqual([]);
});
