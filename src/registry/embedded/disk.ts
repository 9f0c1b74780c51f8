import { closeSync, fsyncSync, openSync, writeFileSync } from "node:fs";

export function codeOf(error: unknown): string {
  return error instanceof Error && "code" in error ? String(error.code) : "";
}

export function unlessCode<T>(codes: readonly string[], work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (codes.includes(codeOf(error))) return undefined;
    throw error;
  }
}

/** Returns once the text is on the disk itself. */
export function writeDurably(path: string, text: string, flags: "wx" | "r+"): void {
  const descriptor = openSync(path, flags);
  try {
    writeFileSync(descriptor, text);
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Makes a folder's list of names last through a power cut, on the systems that can. */
export function syncFolder(path: string): void {
  unlessCode(["EPERM", "EISDIR", "EINVAL", "ENOTSUP", "ENOENT"], () => {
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

/** Why the system refused, in words; `undefined` for an error that is not the system's. */
export function causeOf(error: unknown): string | undefined {
  const code = codeOf(error);
  return CAUSES[code] ?? (/^E[A-Z]+$/.test(code) ? `the system says ${code}` : undefined);
}
