import { remember } from "../../../text/collections.js";
import { type Code, js, type Program, readSigned } from "../../wire/program.js";
import type { AvroType, RecordType, UnionType } from "../model.js";
import { takesNoBytes } from "./resolution.js";
import { badIndex, readCount, readLength } from "./values.js";

/** Generates the code that moves past values, and the loops and switches that reading them has in common with that. */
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
        return this.branches(type, (branch) => this.skip(branch));
      case "record": {
        const fields = (): Code => js`${type.fields.map(({ name, slot }) => program.step(name, this.skip(slot.type)))}`;
        return js`${remember(this.calls, type, () => program.routine(fields))};`;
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

  branches({ branches }: UnionType, each: (branch: AvroType) => Code): Code {
    const { program } = this;
    const cases = branches.map(
      ({ type }, index) => js`case ${index}: { ${program.mark("union branch", js`${index}`)} ${each(type)} break; }`,
    );
    return js`switch (n = ${readSigned()}) {
      ${cases}
      default: ${program.constant(badIndex)}(n, ${branches.length}, ${program.constant("union branch")});
    }`;
  }
}
