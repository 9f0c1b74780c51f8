import { type Direction, directionsOf, isTransitive, type Level } from "../../compat/level.js";
import type { LevelChange, SetCompatReport } from "../../project/registry/set-compat.js";
import { listOf } from "../../text/wording.js";
import { plain, type Terminal, wrap } from "../terminal.js";

const GUARDS: Record<Direction, { readonly latest: string; readonly all: string }> = {
  backward: {
    latest: "that new consumers can read existing messages",
    all: "that new consumers can read messages of versions before the latest",
  },
  forward: {
    latest: "that existing consumers can read new messages",
    all: "that consumers on versions before the latest can read new messages",
  },
};

export function levelsText({ results }: SetCompatReport, terminal: Terminal): string {
  const { paint } = terminal;
  const lines = results.flatMap((change, index) => {
    const { subject, before, after, policyBefore, policyAfter } = change;
    const levels =
      before === after ? `${after}${policyAfter ? "" : paint.dim(", as before")}` : `${before} → ${paint.bold(after)}`;
    const line = `${paint.bold(subject === null ? "The global level" : plain(subject))}  ${levels}${policyAfter ? `, policy ${policyBefore} → ${policyAfter}` : ""}`;
    const loss = lossOf(change);
    const next = results[index + 1];
    return loss && (!next || lossOf(next) !== loss) ? [line, paint.yellow(`  ${wrap(loss, "  ", terminal)}`)] : line;
  });
  return lines.map((line) => `${line}\n`).join("");
}

function lossOf({ before, after, policyAfter }: LevelChange): string {
  const lost = [
    ...lostGuards(before, after),
    ...(policyAfter === "LENIENT" ? ["that a new JSON property fits what existing messages hold under its name"] : []),
  ];
  return lost.length > 0 ? `This is weaker: the registry no longer checks ${listOf(lost, "or")}.` : "";
}

function lostGuards(before: Level, after: Level): string[] {
  return directionsOf(before).flatMap((direction) => {
    if (!directionsOf(after).includes(direction)) return GUARDS[direction].latest;
    return isTransitive(before) && !isTransitive(after) ? GUARDS[direction].all : [];
  });
}
