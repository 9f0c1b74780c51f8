import type { Command } from "commander";
import { jsonLine } from "../report/json.js";
import { joinList } from "../text/wording.js";
import { printToStderr, printWarnings } from "./output.js";

const SCHEMA_FLAGS = ["schema", "writer-schema", "reader-schema"];

/** The last of a repeated flag counts. Whoever names several schemas, though, expects all of them to be used. */
export function warnOfRepeatedSchemas(program: Command, command: Command): void {
  for (const name of SCHEMA_FLAGS) {
    const given: string[] = [];
    command.on(`option:${name}`, (value: string) => given.push(value));
    command.hook("preAction", () => {
      const ignored = [...new Set(given)].filter((value) => value !== given.at(-1));
      if (ignored.length === 0) return;
      const takesFolder = name === "writer-schema" || (name === "schema" && command.name() === "decode");
      const advice = takesFolder ? " To have the one that fits picked, put them in a folder and name that." : "";
      const text = `--${name} is given more than once. Only the last, ${given.at(-1)}, is used, and not ${joinList(ignored, "or")}.${advice}`;
      if (program.opts().format === "json") printToStderr(jsonLine({ kind: "note", text }));
      else printWarnings([text]);
    });
  }
}
