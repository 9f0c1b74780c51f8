import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { ENV } from "../support/folder.js";

export const cwd = resolve("fixtures/messages");
export const read = (path) => readFileSync(resolve(cwd, path));
export const CASES = JSON.parse(read("cases.json"));
export const SCHEMAS = JSON.parse(read("registry.json"));

export function optionsOf(args) {
  const options = { cwd, env: ENV, files: [] };
  for (const rest = [...args]; rest.length > 0; ) {
    const word = rest.shift();
    const name = word.slice(2).replace(/-(.)/g, (_, letter) => letter.toUpperCase());
    if (word.startsWith("--")) options[name] = ["envelope", "protoNames"].includes(name) || rest.shift();
    else if (word !== "-") options.files.push(word);
  }
  return options;
}
