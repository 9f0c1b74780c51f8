import type { Input } from "../records/input-kinds.js";
import type { Entry } from "../records/record.js";
import type { Chunk } from "./chunk.js";
import { consoleOutput } from "./console/index.js";
import { container } from "./container.js";
import { delimited } from "./delimited.js";
import { lambda } from "./dumps/lambda.js";
import { restProxy } from "./dumps/rest-proxy.js";
import { exported } from "./exports/index.js";
import { json } from "./json.js";
import { lengthPrefixed } from "./length-prefixed.js";
import { base64, deadLetter, hex, kcat } from "./line-inputs.js";
import { pasted } from "./pasted/index.js";
import { raw } from "./raw.js";
import { type SegmentContext, segment } from "./segment.js";
import type { InputReader } from "./stream/reader.js";

export type FileContext = SegmentContext;

/** The reader for each value of `--input`, in the order in which detection asks them. */
export const READERS: Readonly<Record<Input, InputReader<Chunk | readonly Entry[], FileContext>>> = {
  segment,
  container,
  "dead-letter": deadLetter,
  export: exported,
  "rest-proxy": restProxy,
  kcat,
  lambda,
  console: consoleOutput,
  pasted,
  json,
  hex,
  base64,
  "length-prefixed": lengthPrefixed,
  delimited,
  raw,
};
