import type { Input } from "../records/input-kinds.js";
import { type FileContext, READERS } from "./readers.js";
import { type Head, type Match, SAMPLE_BYTES } from "./stream/reader.js";
import { QUIET_PIPE_MS, type Window } from "./stream/window.js";

export interface Detection extends Match {
  readonly input: Input;
}

const ALL_INPUTS = Object.keys(READERS) as readonly Input[];

/** Guesses the kind of an input from its first bytes. The first reader that is certain wins, or else the first that matches. */
export async function detectInput(window: Window, context: FileContext, inputs = ALL_INPUTS): Promise<Detection> {
  for (;;) {
    const head = sampleHead(window);
    const found: Detection[] = [];
    for (const input of inputs) {
      const match = await READERS[input].detect?.(head, context);
      if (match?.isCertain && !found.some(({ isPending }) => isPending)) return { input, ...match };
      if (match) found.push({ input, ...match });
    }
    const matches = found.filter(({ isPending }) => !isPending);
    const best = matches.find(({ isCertain }) => isCertain) ?? matches[0] ?? { input: "raw" };
    if (head.isFinal) return best;
    // A reader may have looked ahead, and so have brought in more bytes.
    if (window.bytes.length > head.bytes.length) continue;
    const mustWait = !best.isCertain && found.some(({ isCertain }) => isCertain === false);
    if (!(await window.more(mustWait ? undefined : QUIET_PIPE_MS)) && !window.ended) return best;
  }
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what tells binary from text
const BINARY = /[\x00-\x08\x0b\x0c\x0e-\x1f]|^\xff/;

function sampleHead(window: Window): Head {
  const { bytes, ended } = window;
  const text = bytes.toString("latin1", 0, SAMPLE_BYTES);
  const isText = !BINARY.test(text);
  return {
    window,
    bytes,
    text,
    isText,
    startsAsJson: isText && /^\s*[[{]/.test(text),
    isFinal: ended || bytes.length >= SAMPLE_BYTES,
  };
}
