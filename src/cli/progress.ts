import { plain } from "../report/terminal.js";

/** Work that ends sooner shows nothing. */
const FIRST_MS = 300;
const EVERY_MS = 100;

/** One line on stderr that is written over and over, where stderr is a terminal. */
export class ProgressLine {
  private dueAt = Date.now() + FIRST_MS;
  private isShown = false;

  readonly show = (text: string): void => {
    const { stderr } = process;
    if (!stderr.isTTY || process.env.TERM === "dumb" || Date.now() < this.dueAt) return;
    this.dueAt = Date.now() + EVERY_MS;
    this.isShown = true;
    stderr.write(`\r${plain(text).slice(0, (stderr.columns || 80) - 1)}\x1b[K`);
  };

  /** Call it before anything else is printed. */
  clear(): void {
    if (this.isShown) process.stderr.write("\r\x1b[K");
    this.isShown = false;
  }
}

/** Runs work that reports its progress, and clears the line however it ends. */
export async function withProgress<T>(work: (show: (text: string) => void) => Promise<T>): Promise<T> {
  const line = new ProgressLine();
  try {
    return await work(line.show);
  } finally {
    line.clear();
  }
}
