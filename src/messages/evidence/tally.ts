import type { ReadProblem } from "../../formats/shared/wire/read-problem.js";
import { toBuffer } from "../../formats/shared/wire/reader.js";
import { versionLabel } from "../../registry/resolve.js";
import { getOrCompute } from "../../text/collections.js";
import type { SchemaId } from "../framing/frame.js";
import type { Message } from "../message-stream.js";
import type { Position } from "../records/events.js";
import type { RegistrySchemas } from "../schemas/registry-schemas.js";
import type { Cause, EvidenceReport } from "./options.js";

interface Group {
  count: number;
  readonly positions: Position[];
  readonly sample: string | undefined;
}

const MAX_POSITIONS = 3;
const MAX_SAMPLE_BYTES = 4000;

/** Counts messages by writer schema and problem. Its memory use does not grow with the number of messages. */
export class Tally {
  private readonly counts = { total: 0, changed: 0, failed: 0 };
  private readonly groups = new Map<SchemaId | undefined, Map<ReadProblem, Group>>();

  constructor(private readonly keepsSamples: boolean) {}

  /** Returns the first problem that fails the message, if any does. */
  add(message: Message, problems: ReadonlySet<ReadProblem>): ReadProblem | undefined {
    this.counts.total++;
    if (problems.size === 0) return undefined;
    const groups = getOrCompute(
      this.groups,
      message.kind === "decoded" ? message.id : undefined,
      () => new Map<ReadProblem, Group>(),
    );
    let failure: ReadProblem | undefined;
    for (const problem of problems) {
      const group =
        groups.get(problem) ??
        getOrCompute(groups, problem, () => ({ count: 0, positions: [], sample: this.takeSample(message) }));
      if (++group.count <= MAX_POSITIONS) group.positions.push(message.entry.position);
      if (problem.effect === "failed") failure ??= problem;
    }
    this.counts[failure ? "failed" : "changed"]++;
    return failure;
  }

  async report(registry: RegistrySchemas): Promise<EvidenceReport> {
    const causes: Cause[] = [];
    for (const [id, groups] of this.groups) {
      const writer =
        id === undefined ? undefined : { id, versions: (await registry.versionsWithId(id)).map(versionLabel) };
      for (const [{ effect, path, message }, { count, positions, sample }] of groups)
        causes.push({ effect, path, message, count, writer, positions, sample });
    }
    causes.sort((a, b) => Number(b.effect === "failed") - Number(a.effect === "failed") || b.count - a.count);
    const { total, changed, failed } = this.counts;
    return { total, passed: total - changed - failed, changed, failed, causes };
  }

  private takeSample(message: Message): string | undefined {
    if (!this.keepsSamples || (message.kind !== "text" && message.kind !== "decoded")) return undefined;
    const json = toBuffer(message.json);
    // A JSON string cannot hold a raw line break, so this removes only pretty-printing.
    return (
      json.toString("utf8", 0, MAX_SAMPLE_BYTES).replace(/\s*\n\s*/g, "") + (json.length > MAX_SAMPLE_BYTES ? "…" : "")
    );
  }
}
