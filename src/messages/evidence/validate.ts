import type { BodyType } from "../../formats/wire/body.js";
import { pathOf } from "../../formats/wire/faults.js";
import type { Harm } from "../../formats/wire/harm.js";
import { bufferOf } from "../../formats/wire/reader.js";
import { Writer } from "../../formats/wire/writer.js";
import type { FailureEvent } from "../events.js";
import type { Message } from "../intake.js";
import { linesBefore, misfitIn, NotJson, valueIn } from "../json-value.js";
import type { Target } from "../target.js";
import { HarmTable } from "./harms.js";
import type { EvidenceOptions, EvidenceReport } from "./options.js";
import { examine, type Judge } from "./run.js";

export function validate(options: EvidenceOptions): Promise<EvidenceReport> {
  return examine(options, { judgeBy: (target) => new Validator(target, options), assumesTarget: () => true });
}

interface Fault {
  readonly harm: Harm;
  readonly path?: string;
  readonly reason: string;
  readonly linesBefore?: number;
}

/** Asks whether a producer with the schema could have written each value. */
class Validator implements Judge {
  private readonly harms = new HarmTable();
  private readonly scratch = new Writer();
  private last: FailureEvent | undefined;

  constructor(
    private readonly target: Target,
    private readonly options: EvidenceOptions,
  ) {}

  judge(message: Message, found: Set<Harm>): void {
    const fault = this.faultOf(message);
    if (!fault) return;
    found.add(fault.harm);
    const { entry } = message;
    const { line } = entry.position;
    const isInText = line !== undefined && entry.kind === "record" && entry.isJson;
    const position = isInText ? { ...entry.position, line: line + (fault.linesBefore ?? 0) } : entry.position;
    const { path, reason } =
      this.options.samples === false ? { path: fault.harm.path, reason: fault.harm.message } : fault;
    this.last = { kind: "failure", position, path, reason };
  }

  failure(): FailureEvent | undefined {
    return this.last;
  }

  private faultOf(message: Message): Fault | undefined {
    if (message.kind === "tombstone") return undefined;
    if (message.kind === "unreadable") return { ...message, harm: this.harms.unreadable(message) };
    const value = valueIn(bufferOf(message.json));
    if (value instanceof NotJson) return { ...value, harm: this.harms.failure(value.gist) };
    // `decode` prints a tombstone so.
    if (value.kind === "null" && message.entry.isJson) return undefined;
    const type = this.typeFor(message);
    this.scratch.at = 0;
    const misfit = misfitIn(value, type, this.scratch);
    if (!misfit) return undefined;
    const harm = this.harms.misfit(type.name, misfit);
    return {
      harm,
      path: pathOf(type.name, misfit.steps),
      reason: misfit.message,
      linesBefore: linesBefore(value, misfit),
    };
  }

  private typeFor(message: Message): BodyType {
    const { codec, type } = this.target;
    const named = message.kind === "decoded" && this.options.message === undefined ? message.type.fullName : undefined;
    return (codec.format === "protobuf" && named !== undefined && codec.body(named)) || type;
  }
}
