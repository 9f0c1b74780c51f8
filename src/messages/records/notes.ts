import type { NoteEvent } from "./events.js";
import { note } from "./record.js";

const MAX_NOTES = 100;

/** Drops repeated notes, and all notes after the first `MAX_NOTES`. */
export class NoteFilter {
  private readonly seen = new Set<string>();

  pass(event: NoteEvent): NoteEvent | undefined {
    if (this.seen.has(event.text) || this.seen.size > MAX_NOTES) return undefined;
    return this.seen.add(event.text).size > MAX_NOTES
      ? note(`Notes after the first ${MAX_NOTES} are left out.`)
      : event;
  }
}
