import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";

/** The changes of one format whose verdicts were recorded from a registry. */
export function casesOf(format) {
  const text = gunzipSync(readFileSync(`fixtures/verdicts/${format}.jsonl.gz`)).toString();
  return text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}
