import { readdirSync, readFileSync } from "node:fs";

/** Their text reaches the bundle through generated modules. */
const GENERATED_FROM = ["node_modules/ajv", "node_modules/protobufjs", "node_modules/protobufjs/google"];

/** The licence of each package that the given bundled files come from. */
export function licencesOf(files) {
  const folders = files.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []);
  const sections = [...new Set([...folders, ...GENERATED_FROM])].sort().map((folder) => {
    const licence = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    if (!licence) throw new Error(`${folder} is bundled, but has no licence file. Make it a dependency.`);
    return `${folder.replace(/^.*node_modules\//, "")}\n\n${readFileSync(`${folder}/${licence}`, "utf8").trim()}\n`;
  });
  return sections.join(`\n${"-".repeat(80)}\n\n`);
}
