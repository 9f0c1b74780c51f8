import { Window } from "./window.js";

/** Drops a UTF-8 byte-order mark, and converts UTF-16, which editors and PowerShell write, to UTF-8. */
export async function asUtf8(window: Window): Promise<Window> {
  await window.fill(1);
  if ([0xef, 0xfe, 0xff].includes(window.bytes[0] ?? 0)) await window.fill(4);
  const head = window.bytes.toString("hex", 0, 4);
  if (head.startsWith("efbbbf")) window.take(3);
  if (!/^(fffe..00|feff00)/.test(head)) return window;
  const decoder = new TextDecoder(head.startsWith("ff") ? "utf-16le" : "utf-16be");
  async function* converted(): AsyncGenerator<Uint8Array> {
    for await (const piece of window.rest()) yield Buffer.from(decoder.decode(piece, { stream: true }));
  }
  return new Window(converted());
}
