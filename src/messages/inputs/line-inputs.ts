// The inputs that have one message on each line. They are only cut into blocks here, so that any thread can parse them.
import { fromBase64 } from "../../formats/shared/wire/json-values.js";
import { looksFramed } from "../framing/frame.js";
import type { Entry } from "../records/record.js";
import { isReformatted, ReencodingCheck, readReformatted } from "./dumps/kcat.js";
import { hexBytes, type LinesChunk } from "./lines.js";
import { isTombstone, lineBlocks } from "./stream/lines.js";
import {
  CERTAIN,
  type Head,
  hasMembers,
  type InputReader,
  type Match,
  type ReadContext,
  SAMPLE_BYTES,
} from "./stream/reader.js";
import type { Window } from "./stream/window.js";

type LinesReader = InputReader<LinesChunk | readonly Entry[]>;

export const [hex, base64] = (["hex", "base64"] as const).map(
  (input): LinesReader => ({
    detect(head) {
      const found = head.isText && !head.startsAsJson ? detectEncoding(head) : undefined;
      return found?.input === input ? found : undefined;
    },
    read: (window, context) => lineChunks(window, context, input),
  }),
) as [LinesReader, LinesReader];

export const deadLetter: LinesReader = {
  detect: ({ text, isText }) => (isText && /^\s*\{\s*"deadLetter"\s*:/.test(text) ? CERTAIN : undefined),
  read: (window, context) => lineChunks(window, context, "dead-letter"),
};

export const kcat: LinesReader = {
  detect: (head) =>
    !/^\s*\[/.test(head.text) && hasMembers(head, "partition", "offset", "payload") ? CERTAIN : undefined,
  async *read(window, context) {
    const check = new ReencodingCheck(context);
    if (await isReformatted(window)) return yield* readReformatted(window, context.file, check);
    for await (const chunk of lineChunks(window, context, "kcat")) {
      if ("kind" in chunk && !check.isSettled) yield await check.inspectLines(chunk);
      yield chunk;
    }
  },
};

async function* lineChunks(
  window: Window,
  { file, help }: ReadContext,
  input: LinesChunk["input"],
): AsyncGenerator<LinesChunk | readonly Entry[]> {
  for await (const block of lineBlocks(window, file))
    yield "kind" in block ? [block] : { kind: "lines", file, input, blankIsMessage: help.allowsEmpty, ...block };
}

/** Hex is also valid base64, so prefer the encoding that decodes to framed messages. */
function detectEncoding({ text, isFinal }: Head): (Match & { readonly input: "hex" | "base64" }) | undefined {
  const all = text.split(/[\r\n]/).map((line) => line.trim());
  const last = all.pop() ?? "";
  // If the sample ends inside a line, use as much of that line as can be decoded.
  if (isFinal)
    all.push(
      text.length < SAMPLE_BYTES ? last : last.slice(0, last.includes(" ") ? last.lastIndexOf(" ") : last.length & ~3),
    );
  const lines = all.filter((line) => line !== "" && !isTombstone(line));
  if (lines.length === 0) return all.some(isTombstone) ? { input: "hex", isCertain: false } : undefined;

  const hex = lines.flatMap((line) => hexBytes(line) ?? []);
  const base64 = lines.flatMap((line) => fromBase64(line) ?? []);
  const [framedHex = 0, framedBase64 = 0] = [hex, base64].map(
    (list) => list.filter((bytes) => looksFramed(bytes)).length,
  );
  if (framedHex + framedBase64 > 0) return { input: framedHex >= framedBase64 ? "hex" : "base64", isCertain: true };

  const padded = lines.filter((line) => line.length % 4 === 0 && fromBase64(line)).length;
  const nearlyHex = lines.filter((line) => /^(0x)?[\da-f ]+$/i.test(line)).length;
  if (2 * Math.max(nearlyHex, hex.length, padded) <= lines.length) return undefined;
  if (padded > Math.max(hex.length, nearlyHex)) return { input: "base64" };
  const couldBeDecimal = lines.every((line) => line.includes(",") && !/[^\d, ]|\b0/.test(line));
  const couldBeWrapped =
    lines.length > 1 && lines.every(({ length }, index) => (index < lines.length - 1 ? length === 60 : length < 60));
  if (couldBeDecimal || couldBeWrapped) return { input: "hex", alternative: "pasted" };
  return { input: "hex", alternative: padded === hex.length && lines.join("").length < 16 ? "base64" : undefined };
}
