import { titleOf } from "../formats/index.js";
import type { InitFile, InitReport } from "../project/init/index.js";
import { groupBy } from "../text/collections.js";
import { counted, listOf } from "../text/wording.js";
import { plain, type Terminal, wrap } from "./terminal.js";

const CONFIG: Record<InitFile["outcome"], string> = {
  created: "written; risky changes block as well as breaking ones",
  extended: "extended",
  kept: "is there already, and was left as it is",
};
const HOOK: Record<InitFile["outcome"], string> = {
  created: "written; each commit checks the staged schemas",
  extended: "now checks the staged schemas, and then does what it did before",
  kept: "checks the schemas already",
};

export function initText({ schemas, config, hook, ci }: Omit<InitReport, "warnings">, terminal: Terminal): string {
  const { paint } = terminal;
  const formats = [...groupBy(schemas, ({ format }) => format)].map(([name, own]) => `${own.length} ${titleOf(name)}`);
  const fileLine = ({ file, outcome }: InitFile, words: typeof CONFIG): string =>
    `${outcome === "kept" ? paint.dim("=") : paint.green("✔")} ${paint.bold(plain(file))}  ${words[outcome]}`;
  const next = (purpose: string, command: string): string => `${purpose.padEnd(22)}${paint.cyan(command)}`;
  const source = ci.variable ? `, and set the CI variable ${ci.variable} to schemaproof's git URL or tarball` : "";
  const lines = [
    `Found ${counted(schemas.length, "schema")}: ${listOf(formats)}`,
    "",
    fileLine(config, CONFIG),
    ...(hook ? [fileLine(hook, HOOK)] : []),
    "",
    wrap(
      `To check each ${ci.system === "github" ? "pull" : "merge"} request, put this in ${ci.file}${source}:`,
      "",
      terminal,
    ),
    "",
    ...ci.text.split("\n").map(plain),
    next("To check now:", "schemas check-compat"),
    ...(hook ? [] : [next("To check each commit:", "schemas init --hook")]),
  ];
  return `${lines.join("\n")}\n`;
}
