import { closeSync, fsyncSync, openSync, writeFileSync } from "node:fs";

export function errorCode(error: unknown): string {
  return error instanceof Error && "code" in error ? String(error.code) : "";
}

/** Runs `work`, and returns `undefined` if it fails with one of these system error codes. */
export function ignoringCodes<T>(codes: readonly string[], work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (codes.includes(errorCode(error))) return undefined;
    throw error;
  }
}

/** Writes a file and flushes it to the disk. */
export function writeDurably(path: string, text: string, flags: "wx" | "r+"): void {
  const descriptor = openSync(path, flags);
  try {
    writeFileSync(descriptor, text);
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/**
 * Flushes a folder's entries to the disk, so that a rename survives a power cut. Some systems cannot, which is ignored.
 */
export function syncFolder(path: string): void {
  ignoringCodes(["EPERM", "EISDIR", "EINVAL", "ENOTSUP", "ENOENT"], () => {
    const descriptor = openSync(path, "r");
    try {
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
  });
}

const CAUSES: Readonly<Record<string, string>> = {
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "a file would pass the size limit",
  EACCES: "this user is not allowed to",
  EPERM: "this user is not allowed to",
  EROFS: "the file system is read-only",
  ENOTDIR: "a file stands where a folder should",
  EEXIST: "a file stands where a folder should",
  EISDIR: "a folder stands where a file should",
  ENOENT: "it does not exist",
};

/** Describes a file system error in plain words. Returns `undefined` for any other kind of error. */
export function describeFileError(error: unknown): string | undefined {
  const code = errorCode(error);
  return CAUSES[code] ?? (/^E[A-Z]+$/.test(code) ? `the system says ${code}` : undefined);
}
