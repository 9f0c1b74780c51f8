import { ROOT_PATH } from "../../../compat/outline.js";
import { PairMap, remember } from "../../../text/collections.js";
import type { Audit, Harm } from "../../wire/harm.js";
import { type Code, js, Program } from "../../wire/program.js";
import { Writer } from "../../wire/writer.js";
import { type AvroType, type Field, isNamed, type RecordType } from "../model.js";
import { renamesBetween } from "../renames.js";
import { scalarChecks } from "./audit-scalars.js";
import { encodedDefault, mismatchOf } from "./compile.js";
import { branchFor, matches, sourcesOf, takesNoBytes } from "./resolution.js";
import { Skipper } from "./skip.js";

/** Resolves the two schemas as `compile` does, but prints nothing, and goes on past a failure to find the others. */
export function avroAudit(writer: AvroType, reader: AvroType): Audit {
  const program = new Program(false);
  const tally = { found: new Set<Harm>() };
  const path = isNamed(reader) ? reader.name : ROOT_PATH;
  const walk = program.link(() => new Auditor(program, tally).value(writer, reader, path));
  const unused = new Writer();
  return (from, found) => {
    tally.found = found;
    walk(from, unused, 0);
  };
}

class Auditor {
  private readonly calls = new PairMap<RecordType, Code>();
  /** A check reports a named type at one of the places that use it. */
  private readonly uses = new Map<AvroType, string[]>();
  private readonly skipper: Skipper;

  constructor(
    private readonly program: Program,
    private readonly tally: { readonly found: Set<Harm> },
  ) {
    this.skipper = new Skipper(program);
  }

  value(writer: AvroType, reader: AvroType, path: string): Code {
    const { program, skipper } = this;
    if (writer.kind === "union") return skipper.branches(writer, (branch) => this.value(branch, reader, path));
    const read = reader.kind === "union" ? branchFor(writer, reader) : reader;
    const related = remember(this.uses, read ?? reader, () => []);
    related.push(path);
    if (!read || !matches(writer, read)) {
      const harm = this.meet({ effect: "failed", path, message: mismatchOf(writer, reader), related });
      // A record under another name may have further faults inside.
      return js`${harm} ${writer.kind === "record" && read?.kind === "record" ? this.callOf(writer, read) : skipper.skip(writer)}`;
    }
    if (writer.kind === "record" && read.kind === "record") return this.callOf(writer, read);
    if ("element" in writer && "element" in read) {
      const item = this.value(writer.element.type, read.element.type, path);
      if (writer.kind === "array") return skipper.blocks(takesNoBytes(writer.element.type), item);
      return skipper.blocks(false, js`${skipper.skip({ kind: "string", node: writer.node })} ${item}`);
    }
    const checks = scalarChecks(writer, read).map(
      ({ befalls, ...harm }) =>
        js`p = r.at; if (${program.constant(befalls)}(r)) ${this.meet({ ...harm, path, related })} r.at = p;`,
    );
    return js`${checks} ${skipper.skip(writer)}`;
  }

  private callOf(writer: RecordType, reader: RecordType): Code {
    const call = this.calls.get(writer, reader) ?? this.program.routine(() => this.record(writer, reader));
    this.calls.set(writer, reader, call);
    return js`${call};`;
  }

  private record(writer: RecordType, reader: RecordType): Code {
    const pathOf = ({ name }: Field): string => `${reader.name}.${name}`;
    const sources = sourcesOf(writer, reader);
    const targets = new Map(reader.fields.map((field, index) => [sources[index], field]));
    const unfilled = reader.fields.filter((_, index) => !sources[index]);
    const lacking = unfilled.map((field) => {
      const message = encodedDefault(field);
      return typeof message === "string" && this.meet({ effect: "failed", path: pathOf(field), message });
    });

    const renames = unfilled.length > 0 ? [...renamesBetween(writer, reader)] : [];
    const fields = writer.fields.map((field) => {
      const target = targets.get(field);
      if (target) return this.value(field.slot.type, target.slot.type, pathOf(target));
      const [heir] = renames.find(([, guess]) => guess.before.field === field) ?? [];
      const message = `The reader has no field ${field.name}, so its value is lost.`;
      const related = (heir ? [heir] : unfilled).map(pathOf);
      return this.dropped(field, this.meet({ effect: "changed", path: pathOf(field), message, related }));
    });
    return js`${lacking} ${fields}`;
  }

  /** A null is no loss. */
  private dropped({ slot }: Field, loss: Code): Code {
    const { skipper } = this;
    const one = (type: AvroType): Code => js`${type.kind !== "null" && loss} ${skipper.skip(type)}`;
    return slot.type.kind === "union" ? skipper.branches(slot.type, one) : one(slot.type);
  }

  private meet(harm: Harm): Code {
    return js`${this.program.constant(this.tally)}.found.add(${this.program.constant(harm)});`;
  }
}
