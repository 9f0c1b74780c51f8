import { type Diagnostic, isBreaking } from "../../../compat/diagnostic.js";
import { type Dialect, registryQuirks } from "../../../compat/dialect.js";
import type { BuildResult, Unit, Validation } from "../../../compat/format.js";
import { ROOT_PATH } from "../../../compat/outline.js";
import { schemaRules } from "../../../compat/schema-rules.js";
import { getMember, type JsonNode, type JsonString, memberSpan, objectMembers } from "../../../text/json-tree.js";
import { spanKey } from "../../../text/source.js";
import { checkEarlierVersion, checkNewVersion } from "./admission.js";
import { loadClassic } from "./classic.js";
import type { JsonSchemaDocument } from "./document.js";
import { type Draft, declares2019 } from "./draft.js";
import { fileReferenceNotes } from "./file-references.js";
import { type Failure, tryInlining } from "./inlining.js";
import { diagnoseTarget, type LoadContext, reportInvalid, reportNonSchema } from "./load-context.js";
import { LoadedTargets } from "./loaded-targets.js";
import type { Node } from "./model.js";
import { loadModern } from "./modern.js";
import { checkTarget } from "./non-schemas.js";
import { OneKindLoader } from "./one-kind.js";
import { jsonQuirks } from "./quirks.js";
import { draftAt, referenceSteps, resolveAsValidator } from "./references.js";
import { resolveAsRegistry } from "./registry-references.js";
import { warnOfFailures } from "./server-failure.js";
import { findDocument } from "./unit-index.js";

export interface JsonSchema {
  readonly root: Node;
  readonly unit: Unit<JsonSchemaDocument>;
  /** What keeps the registry from comparing this schema with any other. */
  readonly failures?: readonly Failure[];
}

export function buildSchema(
  unit: Unit<JsonSchemaDocument>,
  validation: Validation,
  dialect?: Dialect,
): BuildResult<JsonSchema> {
  return dialect?.has(jsonQuirks.readsOneKind)
    ? buildOfOneKind(unit, validation, dialect)
    : buildOfParts(unit, validation);
}

function buildOfOneKind(
  unit: Unit<JsonSchemaDocument>,
  validation: Validation,
  dialect: Dialect,
): BuildResult<JsonSchema> {
  const isNew = validation === "new" || validation === "printing";
  const { failures, unresolved } = tryInlining(unit);
  const warnings = warnOfFailures(failures, dialect);
  const errors = isNew
    ? checkNewVersion(unit, unresolved, dialect)
    : checkEarlierVersion(unit, unresolved, dialect, () => buildOfParts(unit, validation).schema !== undefined);
  // The registry never gets as far as comparing a schema that it refuses.
  if (errors.some(({ rule }) => rule === schemaRules.invalid)) return { diagnostics: errors.filter(isBreaking) };
  if (errors.length > 0) return { diagnostics: [...errors, ...warnings] };
  const root = new OneKindLoader(unit, !isNew && dialect.has(registryQuirks.sortsKeys)).load(unit.root.root);
  return { schema: { root, unit, failures }, diagnostics: warnings };
}

/** Loads a schema as Confluent does, which checks no meta-schema: only what it reads must be well formed. */
function buildOfParts(unit: Unit<JsonSchemaDocument>, validation: Validation): BuildResult<JsonSchema> {
  const loader = new Loader(unit, validation);
  const root = loader.loadRoot();
  const diagnostics = [...loader.diagnostics.values()];
  const invalid = diagnostics.filter(isBreaking);
  if (diagnostics.length === 0) return { schema: { root, unit }, diagnostics: fileReferenceNotes(unit.root.imports) };
  return { diagnostics: invalid.length > 0 ? invalid : diagnostics };
}

/** A `$ref`'s target is loaded at once, as in the registry. Deeper than this it is postponed, to protect the stack. */
const MAX_NESTED_LOADS = 50;

class Loader {
  /** Keyed by position and message, since a subschema can be loaded twice: in place, and through a `$ref`. */
  readonly diagnostics = new Map<string, Diagnostic>();
  private readonly targets: LoadedTargets;
  private readonly loading = new Set<JsonNode>();
  private readonly postponed = new Map<JsonNode, string>();
  /** Whether a `$ref` has led to a target that was not loaded to its end: one on a cycle, or one that was postponed. */
  private hasMetOpenTarget = false;
  /** Whether an import's nodes might differ if the load had entered it elsewhere. */
  private dependsOnOrder = false;

  constructor(
    private readonly unit: Unit<JsonSchemaDocument>,
    private readonly validation: Validation,
  ) {
    this.targets = new LoadedTargets(unit, `${validation === "decoding"} ${unit.root.whole !== undefined}`);
  }

  loadRoot(): Node {
    const { root, draft } = this.unit.root;
    const context = this.context(draft, ROOT_PATH, root);
    const declared = getMember(root, "$schema");
    if (declared && declared.kind !== "string")
      reportInvalid(context, memberSpan(declared), '"$schema" must be a string.');
    if (draft === 2020) {
      for (const [name, definition] of objectMembers(getMember(root, "definitions"))) context.load(definition, name);
    }
    const node = context.load(root);
    for (const [location, path] of this.postponed) this.loadTarget(location, path);
    // Each importer of a faulty file must report the fault itself, under a path from its own root.
    if (this.diagnostics.size === 0 && !this.dependsOnOrder) this.targets.share();
    return node;
  }

  private load(json: JsonNode, draft: Draft, path: string): Node {
    const span = memberSpan(json);
    if (json.kind === "boolean") return { kind: json.value ? "true" : "false", span };
    const context = this.context(draft, path, json);
    if (json.kind === "object") return draft === 2020 ? loadModern(context, json) : loadClassic(context, json);
    reportNonSchema(context, json);
    return { kind: "empty", span };
  }

  private context(draft: Draft, path: string, json: JsonNode): LoadContext {
    const followsSpecification = this.validation === "decoding";
    const inRootFile = json.source === this.unit.root.source;
    return {
      draft,
      followsSpecification,
      reads2019: followsSpecification && declares2019(findDocument(json, this.unit).root),
      path,
      inRootFile,
      report: (diagnostic) => this.report(diagnostic),
      load: (inner, innerPath = path) => this.load(inner, draft, innerPath),
      reference: (ref) => this.reference(ref, path),
      isRecursive: (node) => {
        // Which reference of a cycle is the recursive one depends on where the cycle is entered.
        this.dependsOnOrder ||= this.hasMetOpenTarget && !inRootFile;
        return node.kind === "ref" && this.loading.has(node.location);
      },
    };
  }

  private reference(ref: JsonString, path: string): Node {
    const span = memberSpan(ref);
    const target =
      this.validation === "decoding" ? resolveAsValidator(ref, this.unit) : resolveAsRegistry(ref, this.unit);
    if (target.kind === "meta") return { kind: "meta", uri: target.uri, span };
    const empty: Node = { kind: "empty", span };
    if (target.kind === "found") {
      const location = target.node;
      this.requireSchema(ref, location, path);
      if (this.loading.size < MAX_NESTED_LOADS) this.loadTarget(location, path);
      else if (!this.postponed.has(location)) this.postponed.set(location, path);
      this.hasMetOpenTarget ||= !this.targets.get(location);
      return { kind: "ref", span, location, target: () => this.loadTarget(location, path) ?? empty };
    }
    const problem = target.kind === "unreachable" ? { ...target.problem, span } : diagnoseTarget(ref, target);
    if (problem) this.report({ ...problem, path });
    return empty;
  }

  /** A payload's `$ref` to another file may lead to a message or a channel, which would accept every value. */
  private requireSchema(ref: JsonString, target: JsonNode, path: string): void {
    const { whole, source } = this.unit.root;
    const problem = whole && target.source !== source && checkTarget(target, referenceSteps(ref));
    if (!problem) return;
    const message = `The target of the $ref ${ref.value} is not a schema, but ${problem.reason}.`;
    this.report({ rule: schemaRules.invalid, span: memberSpan(ref), path, message, fix: problem.fix });
  }

  /** `undefined` while the target is still being loaded. */
  private loadTarget(location: JsonNode, path: string): Node | undefined {
    if (!this.targets.get(location) && !this.loading.has(location)) {
      this.loading.add(location);
      this.targets.set(location, this.load(location, draftAt(location, this.unit), path));
      this.loading.delete(location);
    }
    return this.targets.get(location);
  }

  private report(diagnostic: Diagnostic): void {
    const key = `${spanKey(diagnostic.span)} ${diagnostic.message}`;
    if (!this.diagnostics.has(key)) this.diagnostics.set(key, diagnostic);
  }
}
