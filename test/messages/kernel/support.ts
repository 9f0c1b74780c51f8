import { expect, vi } from "vitest";
import { Kernel } from "../../../src/formats/shared/kernel/kernel.js";
import { Reader } from "../../../src/formats/shared/wire/reader.js";
import { Writer } from "../../../src/formats/shared/wire/writer.js";
import { KernelPrinter } from "../../../src/messages/decoder/kernel-printer.js";

const kernel = Kernel.create();

/** Whether the kernel prints a body. If it does, the transcoder must print the same, with no note and nothing left. */
export function compareWithKernel(type, bytes) {
  if (!type.plan) return false;
  const printed = new Writer();
  kernel.removeRoutes();
  expect(kernel.addRoute(Buffer.of(), type.plan())).toBe(true);
  // What an earlier body has left in the kernel's memory follows this one, as the next message does in a chunk.
  if (kernel.print({ bytes, bounds: Int32Array.of(0, bytes.length) }, 0, bytes.length, printed) === 0) return false;

  const [from, out] = [new Reader().open(bytes), new Writer()];
  try {
    type.transcode(from, out, 0);
  } catch (error) {
    from.note(error.message);
  }
  const [theirs, ours] = [`${out.cut(0).toString("latin1")}\n`, printed.cut(0).toString("latin1")];
  // Most calls come from loops over many thousands of bodies, for which `expect` is too slow.
  if (theirs !== ours || from.notes.length > 0 || from.at < from.end) {
    const body = Buffer.from(bytes).toString("hex");
    expect([ours, [], 0], `the kernel on ${body}`).toEqual([theirs, from.notes, from.end - from.at]);
  }
  return true;
}

/**
 * Runs `work` with the kernel, however small its input is, and without it, and expects the same result. `printed` counts
 * the kernel's lines.
 */
export async function onBothPaths(work) {
  const print = vi.spyOn(Kernel.prototype, "print");
  const create = vi.spyOn(Kernel, "create");
  const start = vi.spyOn(KernelPrinter.prototype, "isWorthStarting", "get").mockReturnValue(true);
  try {
    const result = await work();
    const printed = print.mock.results.reduce((sum, { value }) => sum + value, 0);
    const attempts = print.mock.calls.length;
    create.mockReturnValue(undefined);
    const reference = await work();
    // Comparing buffers byte by byte is slow.
    const comparable = (value) => (value?.bytes ? { ...value, bytes: value.bytes.toString("latin1") } : value);
    expect(comparable(result)).toEqual(comparable(reference));
    return { ...result, printed, attempts };
  } finally {
    for (const spy of [print, create, start]) spy.mockRestore();
  }
}
