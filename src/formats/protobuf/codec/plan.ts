// The kernel's plan for a message type. It prints what the optimistic pass of compile.ts prints, and declines a message
// for which that pass would give up, fail or leave a note. It also declines groups and the rarer well-known types.
import { getOrCompute } from "../../../text/collections.js";
import { AT, DECLINE, declineIf, definePlan, defineRoutine, NUMBER, OUT, type Plan } from "../../shared/kernel/plan.js";
import { MAP_KEYS } from "../../shared/kernel/primitives.js";
import { bracketed, printBytes, printText, quoted } from "../../shared/kernel/print.js";
import { READ } from "../../shared/kernel/read.js";
import {
  block,
  type Code,
  call,
  I32,
  i32,
  jump,
  jumpIf,
  loop,
  set,
  type Variable,
  variable,
  when,
} from "../../shared/wasm/code.js";
import { OPEN_BRACE } from "../../shared/wire/writer.js";
import type { CompileSettings } from "./compile.js";
import { findConnectForm } from "./connect-types.js";
import { type JsonLayout, layOutJson, zeroJson } from "./json-layout.js";
import { type CodecField, getMapEntry, type MessageType } from "./model.js";
import { planPrimitive, zeroBytes } from "./plan-scalars.js";
import { confined, HAS_MORE, whenBytes, whenTag } from "./plan-tags.js";
import { makePackedTag, makeTag } from "./tags.js";
import { classifyWellKnown } from "./well-known.js";

type Settings = Pick<CompileSettings, "protoNames" | "connectTypes">;

export function planProtobuf(type: MessageType, settings: Settings): Plan {
  return definePlan([READ.rest, new Planner(settings).message(type)]);
}

class Planner {
  private readonly calls = new Map<MessageType, Code>();

  constructor(private readonly settings: Settings) {}

  /** Prints a message of as many bytes as `NUMBER` says. */
  message(type: MessageType): Code {
    const kind = classifyWellKnown(type);
    if (kind === "Any" || kind === "FieldMask") return DECLINE;
    if (kind === "Timestamp") return quoted(printBytes("timestamp"), "Z");
    if (kind === "Duration") return quoted(printBytes("duration"), "s");
    const steps = (): Code => this.fields(layOutJson(type, this.settings.protoNames));
    return confined(getOrCompute(this.calls, type, () => defineRoutine(steps)));
  }

  /** Tries each field in turn, which takes one pass if they are in the order of their numbers, as is usual. */
  private fields({ members, whenEmpty }: JsonLayout): Code {
    const [start, passStart] = [variable(I32), variable(I32)];
    const seenFlags = new Map<unknown, Variable>();
    const getSeenFlag = (unique: unknown): Variable => getOrCompute(seenFlags, unique, () => variable(I32));

    const passes = block((end) => {
      const stopAtEnd = jumpIf(i32.isZero(HAS_MORE), end);
      const attempts = members.map(({ field, key, unique }) => {
        const seen = getSeenFlag(unique);
        const attempt = (tag: number, steps: Code) => whenTag(tag, [declineIf(seen), set(seen, 1), steps, stopAtEnd]);
        const packedTag = makePackedTag(field);
        return [
          attempt(makeTag(field), this.field(field, key)),
          packedTag !== undefined && attempt(packedTag, this.packedList(field, key)),
        ];
      });
      // A pass that reads nothing has met an unknown field.
      return [
        stopAtEnd,
        loop((again) => [set(passStart, AT), attempts, jumpIf(i32.less(passStart, AT), again)]),
        DECLINE,
      ];
    });
    const required = members.filter(({ field }) => field.presence === "required");
    const isEmpty = i32.equal(OUT, start);
    return [
      set(start, OUT),
      passes,
      required.map(({ unique }) => declineIf(i32.isZero(getSeenFlag(unique)))),
      whenEmpty === undefined
        ? when(isEmpty, printText("{}"), [i32.storeByte(start, OPEN_BRACE), printText("}")])
        : when(isEmpty, printText(whenEmpty)),
    ];
  }

  /** Prints the key and the value, or nothing for a default value. */
  private field(field: CodecField, key: string): Code {
    const { presence, type } = field;
    if (presence !== "repeated") {
      const member = [printText(key), this.value(field)];
      const omitsZero = presence === "implicit" && (type.kind === "scalar" || type.kind === "enum");
      return omitsZero && !this.hasConnectForm(field) ? whenBytes(zeroBytes(type), false, member) : member;
    }
    const repeated = (item: Code): Code =>
      loop((again) => [item, printText(","), whenTag(makeTag(field), jump(again))]);
    const entry = getMapEntry(field);
    if (!entry) return bracketed(`${key}[`, repeated(this.value(field)), "]");
    const entries = repeated([READ.uint32, confined(this.entry(...entry))]);
    return [declineIf(i32.isZero(call(MAP_KEYS.open))), bracketed(`${key}{`, entries, "}"), call(MAP_KEYS.close)];
  }

  /** Prints nothing for an empty list. */
  private packedList(field: CodecField, key: string): Code {
    const items = loop((again) => [this.value(field), printText(","), jumpIf(HAS_MORE, again)]);
    return whenBytes(Uint8Array.of(0), false, bracketed(`${key}[`, [READ.uint32, confined(items)], "]"));
  }

  /** The key or the value may be absent. A key that is not a JSON string by itself is put in quotes. */
  private entry(key: CodecField, value: CodecField): Code {
    const part = (field: CodecField): Code => {
      const { type } = field;
      const absent = type.kind === "message" ? [set(NUMBER, 0n), this.message(type)] : printText(zeroJson(type));
      return whenTag(makeTag(field), this.value(field), absent);
    };
    // Whether a floating-point number has quotes depends on its value.
    if (key.type.kind === "scalar" && ["float", "double"].includes(key.type.name)) return DECLINE;
    const keyStart = variable(I32);
    return [
      set(keyStart, OUT),
      zeroJson(key.type).startsWith('"') ? part(key) : quoted(part(key)),
      declineIf(i32.isZero(call(MAP_KEYS.add, keyStart, OUT))),
      printText(":"),
      part(value),
    ];
  }

  private value(field: CodecField): Code {
    const { type } = field;
    if (type.kind === "undefined" || field.isGroup || this.hasConnectForm(field)) return DECLINE;
    return type.kind === "message" ? [READ.uint32, this.message(type)] : planPrimitive(type);
  }

  private hasConnectForm(field: CodecField): boolean {
    return this.settings.connectTypes && findConnectForm(field) !== undefined;
  }
}
