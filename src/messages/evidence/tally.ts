import type { Harm } from "../../formats/wire/harm.js";
import { bufferOf } from "../../formats/wire/reader.js";
import { remember } from "../../text/collections.js";
import type { Position } from "../events.js";
import type { SchemaId } from "../framing/frame.js";
import type { Message } from "../intake.js";
import type { SchemaSource } from "../schema-source.js";
import type { Cause, EvidenceReport } from "./options.js";

interface Group {
  count: number;
  readonly positions: Position[];
  readonly sample: string | undefined;
}

const MOST_POSITIONS = 3;
const LONGEST_SAMPLE = 4000;

/** Counts messages by what befell them. Its memory does not grow with their number. */
export class Tally {
  private readonly counts = { total: 0, changed: 0, failed: 0 };
  private readonly groups = new Map<SchemaId | undefined, Map<Harm, Group>>();

  constructor(private readonly keepsSamples: boolean) {}

  /** Gives the first harm that fails the message, if any does. */
  add(message: Message, harms: ReadonlySet<Harm>): Harm | undefined {
    this.counts.total++;
    if (harms.size === 0) return undefined;
    const groups = remember(
      this.groups,
      message.kind === "decoded" ? message.id : undefined,
      () => new Map<Harm, Group>(),
    );
    let failure: Harm | undefined;
    for (const harm of harms) {
      const group =
        groups.get(harm) ?? remember(groups, harm, () => ({ count: 0, positions: [], sample: this.sampleOf(message) }));
      if (++group.count <= MOST_POSITIONS) group.positions.push(message.entry.position);
      if (harm.effect === "failed") failure ??= harm;
    }
    this.counts[failure ? "failed" : "changed"]++;
    return failure;
  }

  async report(source: SchemaSource): Promise<EvidenceReport> {
    const causes: Cause[] = [];
    for (const [id, groups] of this.groups) {
      const writer = id === undefined ? undefined : { id, versions: await source.versionsWithId(id) };
      for (const [{ effect, path, message }, { count, positions, sample }] of groups)
        causes.push({ effect, path, message, count, writer, positions, sample });
    }
    causes.sort((a, b) => Number(b.effect === "failed") - Number(a.effect === "failed") || b.count - a.count);
    const { total, changed, failed } = this.counts;
    return { total, passed: total - changed - failed, changed, failed, causes };
  }

  private sampleOf(message: Message): string | undefined {
    if (!this.keepsSamples || !("json" in message)) return undefined;
    const json = bufferOf(message.json);
    // JSON has no line end inside a string, so this only undoes a layout.
    return (
      json.toString("utf8", 0, LONGEST_SAMPLE).replace(/\s*\n\s*/g, "") + (json.length > LONGEST_SAMPLE ? "…" : "")
    );
  }
}
