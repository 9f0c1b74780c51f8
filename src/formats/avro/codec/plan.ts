// Turns the steps of steps.ts into a plan for the kernel. A step that the kernel cannot take declines the messages that
// reach it.
import { getOrCompute } from "../../../text/collections.js";
import { AT, DECLINE, declineIf, definePlan, defineRoutine, NUMBER, OUT, type Plan } from "../../shared/kernel/plan.js";
import { bracketed, printBytes, printText, quoted } from "../../shared/kernel/print.js";
import { READ } from "../../shared/kernel/read.js";
import {
  block,
  type Code,
  I32,
  i32,
  i64,
  jump,
  jumpIf,
  loop,
  set,
  type Variable,
  variable,
  when,
} from "../../shared/wasm/code.js";
import type { Field } from "../schema/model.js";
import { planScalar } from "./plan-scalars.js";
import type { RecordStep, Step, Steps } from "./steps.js";

export function planAvro(steps: Steps): Plan {
  return definePlan(new Planner().steps(steps));
}

class Planner {
  private readonly calls = new Map<RecordStep, Code>();
  private readonly offsets = new Map<Field, Variable>();

  steps(steps: Steps): Code {
    return steps.map((step) => this.step(step));
  }

  private step(step: Step): Code {
    switch (step.kind) {
      case "text":
        return printText(step.text);
      case "fail":
        return DECLINE;
      case "scalar":
        return planScalar(step.scalar);
      case "union":
        return planBranches(step.branches.map((branch) => this.steps(branch)));
      case "array":
        // Only a limit that the transcoder keeps bounds the number of items that take no bytes.
        return bracketed("[", planBlocks(step.mayBeEmpty ? DECLINE : this.steps(step.item)), "]");
      case "map": {
        const entry = [READ.zigzag32, quoted(printBytes("string")), printText(":"), this.steps(step.item)];
        return bracketed("{", planBlocks(entry), "}");
      }
      case "record":
        return getOrCompute(this.calls, step, () => defineRoutine(() => this.steps(step.steps())));
      case "field":
        return this.steps(step.steps);
      case "skip":
        return restoring(OUT, this.steps(step.asPrinted()));
      case "save":
        return set(this.offset(step.field), AT);
      case "revisit":
        return restoring(AT, [set(AT, this.offset(step.field)), this.steps(step.steps)]);
    }
  }

  private offset(field: Field): Variable {
    return getOrCompute(this.offsets, field, () => variable(I32));
  }
}

function planBranches(branches: readonly Code[]): Code {
  return block((end) => [
    READ.zigzag32,
    branches.map((branch, index) => when(i64.equal(NUMBER, BigInt(index)), [branch, jump(end)])),
    DECLINE,
  ]);
}

/** Prints each item of an array or a map, with a comma after it. A negative count has the block's size after it. */
function planBlocks(item: Code): Code {
  const left = variable(I32);
  const skipSize = [set(left, i32.subtract(0, left)), READ.zigzag32, declineIf(i64.less(NUMBER, 0n))];
  const items = loop((again) => [item, printText(","), set(left, i32.subtract(left, 1)), jumpIf(left, again)]);
  return loop((nextBlock) => [
    READ.zigzag32,
    set(left, i32.fromI64(NUMBER)),
    when(left, [when(i32.less(left, 0), skipSize), items, jump(nextBlock)]),
  ]);
}

/** Runs the steps, and then sets the position back to where it was. */
function restoring(position: Variable, steps: Code): Code {
  const saved = variable(I32);
  return [set(saved, position), steps, set(position, saved)];
}
