import { createGunzip } from "node:zlib";
import { Window } from "./window.js";

/** Gzip's magic, its only method, and flags without the reserved bits. */
const GZIP = /^1f8b08[01]/;
/** Deflate expands at most a thousandfold, so a slice of this size bounds the memory of one step. */
const SLICE_BYTES = 16 * 1024;

/**
 * A window on what a stream holds, which has its first bytes already. Gzip is unpacked, with all its members. If it is
 * damaged, the window ends early, after a call of `onFault`.
 */
export async function unpack(stored: Window, onFault: (reason: string) => void): Promise<Window> {
  if ((await stored.fill(1)) && stored.bytes[0] === 0x1f) await stored.fill(4);
  const window = GZIP.test(stored.bytes.toString("hex", 0, 4)) ? new Window(gunzipped(stored, onFault)) : stored;
  await window.fill(1);
  return window;
}

async function* gunzipped(stored: Window, onFault: (reason: string) => void): AsyncGenerator<Uint8Array> {
  const stream = createGunzip({ chunkSize: 256 * 1024 });
  const output: Buffer[] = [];
  let fault: NodeJS.ErrnoException | undefined;
  let resume = (): void => {};
  stream.on("data", (piece: Buffer) => output.push(piece));
  stream.on("error", (error) => {
    fault = error;
  });
  stream.on("close", () => resume());
  const step = (start: (done: () => void) => void): Promise<void> =>
    new Promise((resolve) => {
      resume = resolve;
      if (stream.closed) resolve();
      else start(() => setImmediate(resolve));
    });
  try {
    let fed = 0;
    while (!fault && fed === stream.bytesWritten && (await stored.fill(1))) {
      const slice = stored.bytes.subarray(0, SLICE_BYTES);
      await step((done) => stream.write(slice, done));
      stored.take(stream.bytesWritten - fed);
      fed += slice.length;
      yield* output.splice(0);
    }
    if (!fault) await step(() => stream.end());
    yield* output.splice(0);
    if (fault) onFault(describeFault(fault));
    else if (await hasData(stored)) onFault("Bytes that are not gzip follow the compressed data, and are not read.");
  } finally {
    stream.destroy();
  }
}

function describeFault({ code, message }: NodeJS.ErrnoException): string {
  return code === "Z_BUF_ERROR"
    ? "The gzip data is cut short, so messages may be missing, and the last one may be incomplete. Copy the file again."
    : `The gzip data is damaged (${message}), so messages may be missing or wrong. Copy the file again.`;
}

/** Zeros may follow, as tapes and block devices pad a file. */
async function hasData(window: Window): Promise<boolean> {
  for await (const piece of window.rest()) if (piece.some((byte) => byte !== 0)) return true;
  return false;
}

const OTHER_ARCHIVES: readonly [magic: RegExp, kind: string, command: string][] = [
  [GZIP, "compressed twice", "gunzip -c"],
  [/^504b0304/, "a zip archive", "unzip -p"],
  [/^28b52ffd/, "compressed with zstd", "zstd -dc"],
  [/^fd377a585a00/, "compressed with xz", "xz -dc"],
  [/^425a683[1-9]314159265359/, "compressed with bzip2", "bzip2 -dc"],
  [/^04224d18/, "compressed with lz4", "lz4 -dc"],
  [/^.{514}7573746172(00|202000)/, "a tar archive", "tar -xOf"],
];

/** Why a file that starts with these bytes is not read, if it is an archive of another kind. */
export function describeArchive(head: Buffer): string | undefined {
  const hex = head.toString("hex", 0, 272);
  const [, kind, command] = OTHER_ARCHIVES.find(([magic]) => magic.test(hex)) ?? [];
  return kind && `This file is ${kind}, and only gzip is unpacked. Unpack it first, or pipe it in from ${command}.`;
}
