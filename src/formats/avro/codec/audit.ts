import { ROOT_PATH } from "../../../compat/outline.js";
import { getOrCompute, groupBy, PairMap } from "../../../text/collections.js";
import { type Code, js, Program } from "../../shared/wire/program.js";
import type { Audit, ReadProblem } from "../../shared/wire/read-problem.js";
import { Writer } from "../../shared/wire/writer.js";
import { type AvroType, type Field, isNamed, type RecordType } from "../schema/model.js";
import { findCounterpart, matchFields, pickBranch, typesMatch } from "../schema/resolution.js";
import { findFieldRenames } from "../verdict/renames.js";
import { findScalarChecks } from "./audit-scalars.js";
import { describeMismatch, encodeDefault } from "./mismatches.js";
import { Skipper, takesNoBytes } from "./skip.js";

/**
 * Compiles the routine behind `replay`. It resolves the two schemas as `compile` does, but prints nothing: it collects
 * the values that would fail or change, and continues after a failure.
 */
export function avroAudit(writer: AvroType, reader: AvroType): Audit {
  const program = new Program(false);
  const results = { found: new Set<ReadProblem>() };
  const path = isNamed(reader) ? reader.name : ROOT_PATH;
  const walk = program.link(() => new AuditCompiler(program, results).value(writer, reader, path));
  const unused = new Writer();
  return (from, found) => {
    results.found = found;
    walk(from, unused, 0);
  };
}

class AuditCompiler {
  private readonly calls = new PairMap<RecordType, Code>();
  /** Every path at which a type is used. A check reports a named type at just one of them. */
  private readonly pathsByType = new Map<AvroType, string[]>();
  private readonly skipper: Skipper;

  constructor(
    private readonly program: Program,
    private readonly results: { readonly found: Set<ReadProblem> },
  ) {
    this.skipper = new Skipper(program);
  }

  /** `declared` is the writer's union, where `writer` is one of its branches. */
  value(writer: AvroType, reader: AvroType, path: string, declared = writer): Code {
    const { program, skipper } = this;
    if (writer.kind === "union")
      return skipper.branches(writer.branches.map(({ type }) => this.value(type, reader, path, writer)));
    const read = reader.kind === "union" ? pickBranch(writer, reader, declared)?.type : reader;
    const related = getOrCompute(this.pathsByType, read ?? reader, () => []);
    related.push(path);
    if (!read || !typesMatch(writer, read)) {
      const problem = this.report({
        effect: "failed",
        path,
        message: describeMismatch(writer, read ?? reader),
        related,
      });
      // A renamed record may have further problems inside.
      return js`${problem} ${writer.kind === "record" && read?.kind === "record" ? this.recordRoutine(writer, read) : skipper.skip(writer)}`;
    }
    if (writer.kind === "record" && read.kind === "record") return this.recordRoutine(writer, read);
    if ("element" in writer && "element" in read) {
      const item = this.value(writer.element.type, read.element.type, path);
      if (writer.kind === "array") return skipper.blocks(takesNoBytes(writer.element.type), item);
      return skipper.blocks(false, js`${skipper.skip({ kind: "string", node: writer.node })} ${item}`);
    }
    const checks = findScalarChecks(writer, read).map(
      ({ occurs, ...problem }) =>
        js`p = r.at; if (${program.constant(occurs)}(r)) ${this.report({ ...problem, path, related })} r.at = p;`,
    );
    return js`${checks} ${skipper.skip(writer)}`;
  }

  private recordRoutine(writer: RecordType, reader: RecordType): Code {
    const call = this.calls.get(writer, reader) ?? this.program.routine(() => this.record(writer, reader));
    this.calls.set(writer, reader, call);
    return js`${call};`;
  }

  private record(writer: RecordType, reader: RecordType): Code {
    const pathOf = ({ name }: Field): string => `${reader.name}.${name}`;
    const sources = matchFields(writer, reader);
    const targets = new Map([...sources].map(([target, source]) => [source, target]));
    const unfilled = reader.fields.filter((field) => !sources.has(field));
    const missingDefaults = unfilled.map((field) => {
      const message = encodeDefault(field);
      return typeof message === "string" && this.report({ effect: "failed", path: pathOf(field), message });
    });

    const renames = unfilled.length > 0 ? [...findFieldRenames(writer, reader).byField] : [];
    const renamedTo = new Map(renames.map(([field, { before }]) => [before.field, field]));
    const displaced = groupBy(unfilled, (field) => field.default && findCounterpart(field, writer));
    const fields = writer.fields.map((field) => {
      const target = targets.get(field);
      if (target) {
        const losses = (displaced.get(field) ?? []).map((other) =>
          this.reportDisplaced(field, target, other, pathOf(other)),
        );
        return js`${losses} ${this.value(field.slot.type, target.slot.type, pathOf(target))}`;
      }
      const renamedField = renamedTo.get(field);
      const message = `The reader has no field ${field.name}, so its value is lost.`;
      const related = (renamedField ? [renamedField] : unfilled).map(pathOf);
      return this.skipAsLoss(field, this.report({ effect: "changed", path: pathOf(field), message, related }));
    });
    return js`${missingDefaults} ${fields}`;
  }

  /** An alias gives `written` to `target`, so `displaced` reads its default. This leaves the value to be read again. */
  private reportDisplaced(written: Field, target: Field, displaced: Field, path: string): Code {
    const message = `An alias gives the value of ${written.name} to ${target.name}, so ${displaced.name} reads its default.`;
    const loss = this.report({ effect: "changed", path, message });
    const start = this.program.variable();
    return js`const ${start} = r.at; ${this.skipAsLoss(written, loss)} r.at = ${start};`;
  }

  /** Skips a value that the reader does not get, and reports `loss` unless the value is null. */
  private skipAsLoss({ slot }: Field, loss: Code): Code {
    const { skipper } = this;
    const one = (type: AvroType): Code => js`${type.kind !== "null" && loss} ${skipper.skip(type)}`;
    return slot.type.kind === "union"
      ? skipper.branches(slot.type.branches.map(({ type }) => one(type)))
      : one(slot.type);
  }

  private report(problem: ReadProblem): Code {
    return js`${this.program.constant(this.results)}.found.add(${this.program.constant(problem)});`;
  }
}
