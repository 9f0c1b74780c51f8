import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { errorCode, ignoringCodes, writeDurably } from "./disk.js";

const LOCK = "lock";
const HOST = hostname().replace(/[^\w-]/g, "_");
const TOKEN = /^lock\.(\d+)\.([\w-]*)\.[\da-f]+$/;
/** A lock that has not been touched for this long is stale, on whichever host its holder runs. */
const STALE_AFTER_MS = 15_000;
const HEARTBEAT_MS = 1_000;

/**
 * An exclusive right to replace one file of a folder. Lock libraries admit two processes when both clear the same stale
 * lock; this design cannot. The lock is a folder with a single token file, named after its holder. Clearing a stale
 * lock deletes that exact file, and a holder commits by renaming it, so a holder whose lock was cleared cannot commit.
 */
export class Lock {
  private touchedAt = Date.now();

  private constructor(private readonly token: string) {}

  /** A name for a temporary file. It has the process id and the host, so that others can tell if it is abandoned. */
  static temporaryName(): string {
    return `${LOCK}.${process.pid}.${HOST}.${randomBytes(6).toString("hex")}`;
  }

  /** Takes the lock, and waits for as long as a live process holds it. */
  static async acquire(folder: string): Promise<Lock> {
    const name = Lock.temporaryName();
    const [lock, prepared] = [join(folder, LOCK), join(folder, name)];
    for (;;) {
      try {
        fs.mkdirSync(prepared);
        fs.writeFileSync(join(prepared, name), "");
        if (tryMoveIn(prepared, lock)) break;
      } finally {
        fs.rmSync(prepared, { recursive: true, force: true });
      }
      clearIfStale(lock);
      await sleep(5 + Math.random() * 45);
    }
    const abandoned = fs.readdirSync(folder).filter(hasExited);
    for (const each of abandoned) fs.rmSync(join(folder, each), { recursive: true, force: true });
    return new Lock(join(lock, name));
  }

  /**
   * Touches the token so that it does not go stale. Long work must call this, since it may keep a timer from firing.
   */
  readonly keepAlive = (): void => {
    if (Date.now() - this.touchedAt < HEARTBEAT_MS) return;
    this.touchedAt = Date.now();
    ignoringCodes(["ENOENT"], () => fs.utimesSync(this.token, new Date(), new Date()));
  };

  /** Replaces the file atomically. Returns false, and replaces nothing, if the lock was lost. */
  commit(path: string, text: string): boolean {
    const done = ignoringCodes(["ENOENT"], () => {
      writeDurably(this.token, text, "r+");
      fs.renameSync(this.token, path);
      return true;
    });
    return done ?? false;
  }

  release(): void {
    fs.rmSync(this.token, { force: true });
    removeIfEmpty(join(this.token, ".."));
  }
}

/** Tries to take the lock. The rename fails if the lock folder already has a token in it. */
function tryMoveIn(prepared: string, lock: string): boolean {
  try {
    fs.renameSync(prepared, lock);
    return true;
  } catch (error) {
    const isTaken = ["ENOTEMPTY", "EEXIST", ...(process.platform === "win32" ? ["EPERM"] : [])].includes(
      errorCode(error),
    );
    if (isTaken) return false;
    throw error;
  }
}

function clearIfStale(lock: string): void {
  for (const name of ignoringCodes(["ENOENT"], () => fs.readdirSync(lock)) ?? []) {
    const touchedAt = fs.statSync(join(lock, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
    const isStale = Math.abs(Date.now() - touchedAt) > STALE_AFTER_MS;
    if (isStale || hasExited(name)) fs.rmSync(join(lock, name), { recursive: true, force: true });
  }
  removeIfEmpty(lock);
}

function removeIfEmpty(lock: string): void {
  ignoringCodes(["ENOENT", "ENOTEMPTY", "EEXIST", "EPERM", "EBUSY"], () => fs.rmdirSync(lock));
}

function hasExited(token: string): boolean {
  const [, pid, host] = TOKEN.exec(token) ?? [];
  if (host !== HOST) return false;
  try {
    return !process.kill(Number(pid), 0);
  } catch (error) {
    return errorCode(error) === "ESRCH";
  }
}
