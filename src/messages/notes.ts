import type { NoteEvent } from "./events.js";
import { note } from "./record.js";

const MOST_NOTES = 100;

/** Lets each note through once, and only so many in all. */
export class NoteFilter {
  private readonly told = new Set<string>();

  pass(event: NoteEvent): NoteEvent | undefined {
    if (this.told.has(event.text) || this.told.size > MOST_NOTES) return undefined;
    return this.told.add(event.text).size > MOST_NOTES
      ? note(`Notes after the first ${MOST_NOTES} are left out.`)
      : event;
  }
}
