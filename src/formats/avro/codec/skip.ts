import { getOrCompute } from "../../../text/collections.js";
import { type Code, js, type Program } from "../../shared/wire/program.js";
import type { AvroType, RecordType } from "../schema/model.js";
import { badIndex, readCount, readLength } from "./runtime.js";

/** Generates the code that skips values. Its loop over blocks and its switch over branches also serve for reading. */
export class Skipper {
  private readonly calls = new Map<RecordType, Code>();

  constructor(private readonly program: Program) {}

  skip(type: AvroType): Code {
    const { program } = this;
    const sized = js`r.take(${program.constant(readLength)}(r));`;
    switch (type.kind) {
      case "null":
        return js``;
      case "boolean":
        return js`r.take(1);`;
      case "float":
        return js`r.take(4);`;
      case "double":
        return js`r.take(8);`;
      case "fixed":
        return js`r.take(${type.size});`;
      case "bytes":
      case "string":
        return sized;
      case "array":
        return this.blocks(takesNoBytes(type.element.type), this.skip(type.element.type));
      case "map":
        return this.blocks(false, js`${sized} ${this.skip(type.element.type)}`);
      case "union":
        return this.branches(type.branches.map((branch) => this.skip(branch.type)));
      case "record": {
        const fields = (): Code => js`${type.fields.map(({ name, slot }) => program.step(name, this.skip(slot.type)))}`;
        return js`${getOrCompute(this.calls, type, () => program.routine(fields))};`;
      }
      default:
        return js`r.varint();`;
    }
  }

  /** Runs `item` for each item of an array or a map. */
  blocks(mayBeEmpty: boolean, item: Code): Code {
    const { program } = this;
    const [left, index] = [program.variable(), program.variable()];
    return js`
      for (let ${left}, ${index} = 0; (${left} = ${program.constant(readCount)}(r, ${mayBeEmpty ? js`true` : js`false`})) > 0; ) {
        ${program.mark("block of", left)}
        for (; ${left} > 0; ${left}--) { ${program.step(js`${index}++`, item)} }
      }
      ${program.mark("end")}`;
  }

  /** Runs the code for the branch that a union's index names. */
  branches(branches: readonly Code[]): Code {
    const { program } = this;
    const cases = branches.map(
      (code, index) => js`case ${index}: { ${program.mark("union branch", js`${index}`)} ${code} break; }`,
    );
    return js`switch (n = r.signed()) {
      ${cases}
      default: ${program.constant(badIndex)}(n, ${branches.length}, ${program.constant("union branch")});
    }`;
  }
}

const emptyRecords = new WeakMap<RecordType, boolean>();

/** Whether every value of a type is encoded as zero bytes, so that the input's length does not bound their count. */
export function takesNoBytes(type: AvroType): boolean {
  if (type.kind !== "record") return type.kind === "null" || (type.kind === "fixed" && type.size === 0);
  if (!emptyRecords.has(type)) {
    // This ends a recursion. A record that directly contains itself has no values, so the answer does not matter.
    emptyRecords.set(type, false);
    emptyRecords.set(
      type,
      type.fields.every(({ slot }) => takesNoBytes(slot.type)),
    );
  }
  return emptyRecords.get(type) === true;
}
