import { type FileHandle, open, unlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Opens a private file that has no name, so that its messages are gone when the process ends, even by a crash. */
export async function openTemporaryFile(): Promise<FileHandle> {
  const path = join(tmpdir(), `schemas-${crypto.randomUUID()}`);
  const file = await open(path, "wx+", 0o600);
  try {
    await unlink(path);
    return file;
  } catch (error) {
    await file.close();
    throw error;
  }
}
