import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf, unlessCode, writeDurably } from "./disk.js";

const LOCK = "lock";
const HOST = hostname().replace(/[^\w-]/g, "_");
const TOKEN = /^lock\.(\d+)\.([\w-]*)\.[\da-f]+$/;
/** A holder that shows no sign of life for this long is taken for dead, wherever it runs. */
const SILENCE_MS = 15_000;
const HEARTBEAT_MS = 1_000;

/**
 * The right to replace one file of a folder. Lock libraries let two processes in when both clear one stale lock;
 * this cannot. The lock is a folder that holds a single file, named for its holder. Clearing it deletes that very
 * name, and a holder commits by renaming that file, so one whose lock was cleared has nothing left to commit.
 */
export class Lock {
  private touchedAt = Date.now();

  private constructor(private readonly token: string) {}

  /** A name for a short-lived file, which tells whether its maker still runs. */
  static scratchName(): string {
    return `${LOCK}.${process.pid}.${HOST}.${randomBytes(6).toString("hex")}`;
  }

  /** Waits for as long as some holder is alive. */
  static async acquire(folder: string): Promise<Lock> {
    const name = Lock.scratchName();
    const [lock, offer] = [join(folder, LOCK), join(folder, name)];
    for (;;) {
      try {
        fs.mkdirSync(offer);
        fs.writeFileSync(join(offer, name), "");
        if (movedIn(offer, lock)) break;
      } finally {
        fs.rmSync(offer, { recursive: true, force: true });
      }
      clearIfStale(lock);
      await sleep(5 + Math.random() * 45);
    }
    const abandoned = fs.readdirSync(folder).filter(hasExited);
    for (const each of abandoned) fs.rmSync(join(folder, each), { recursive: true, force: true });
    return new Lock(join(lock, name));
  }

  /** Long work calls this often. A timer would not do, since such work may never let one fire. */
  readonly keepAlive = (): void => {
    if (Date.now() - this.touchedAt < HEARTBEAT_MS) return;
    this.touchedAt = Date.now();
    unlessCode(["ENOENT"], () => fs.utimesSync(this.token, new Date(), new Date()));
  };

  /** Replaces the file in one step. False where the lock was lost, and nothing was replaced. */
  commit(path: string, text: string): boolean {
    const done = unlessCode(["ENOENT"], () => {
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

/** A folder cannot be renamed onto one that holds a file. */
function movedIn(offer: string, lock: string): boolean {
  try {
    fs.renameSync(offer, lock);
    return true;
  } catch (error) {
    const isTaken = ["ENOTEMPTY", "EEXIST", ...(process.platform === "win32" ? ["EPERM"] : [])].includes(codeOf(error));
    if (isTaken) return false;
    throw error;
  }
}

function clearIfStale(lock: string): void {
  for (const name of unlessCode(["ENOENT"], () => fs.readdirSync(lock)) ?? []) {
    const touchedAt = fs.statSync(join(lock, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
    const isSilent = Math.abs(Date.now() - touchedAt) > SILENCE_MS;
    if (isSilent || hasExited(name)) fs.rmSync(join(lock, name), { recursive: true, force: true });
  }
  removeIfEmpty(lock);
}

function removeIfEmpty(lock: string): void {
  unlessCode(["ENOENT", "ENOTEMPTY", "EEXIST", "EPERM", "EBUSY"], () => fs.rmdirSync(lock));
}

function hasExited(token: string): boolean {
  const [, pid, host] = TOKEN.exec(token) ?? [];
  if (host !== HOST) return false;
  try {
    return !process.kill(Number(pid), 0);
  } catch (error) {
    return codeOf(error) === "ESRCH";
  }
}
