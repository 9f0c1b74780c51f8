import { isBreaking, type Problem } from "../../compat/finding.js";
import type { Built, Unit } from "../../compat/format.js";
import { ROOT_PATH } from "../../compat/outline.js";
import { schemaRules } from "../../compat/schema-rules.js";
import { quoteJson } from "../../text/json-print.js";
import { type JsonNode, type JsonString, memberOf, memberSpan, membersOf } from "../../text/json-tree.js";
import { spanKey } from "../../text/source.js";
import { loadClassic } from "./classic.js";
import { type Draft, draftOf } from "./dialect.js";
import type { JsonSchemaDocument } from "./document.js";
import type { Node } from "./model.js";
import { loadModern } from "./modern.js";
import { type Reading, refuse } from "./reading.js";
import { documentOf, resolveRef } from "./references.js";

export interface JsonSchema {
  readonly root: Node;
  readonly unit: Unit<JsonSchemaDocument>;
}

/** Loads a schema as the registry does, which checks no meta-schema: only what it reads must be well formed. */
export function buildSchema(unit: Unit<JsonSchemaDocument>): Built<JsonSchema> {
  const loader = new Loader(unit);
  const root = loader.loadRoot();
  const problems = [...loader.problems.values()];
  const invalid = problems.filter(isBreaking);
  if (problems.length === 0) return { schema: { root, unit }, problems };
  return { problems: invalid.length > 0 ? invalid : problems };
}

/** Targets are loaded where they are met, as in the registry, until a chain of them threatens the stack. */
const MAX_NESTED_LOADS = 50;

class Loader {
  /** By place, since a subschema can be loaded both where it stands and through a reference. */
  readonly problems = new Map<string, Problem>();
  private readonly rootDraft: Draft;
  private readonly targets = new Map<JsonNode, Node>();
  private readonly unfinished = new Set<JsonNode>();
  private readonly postponed = new Map<JsonNode, string>();

  constructor(private readonly unit: Unit<JsonSchemaDocument>) {
    this.rootDraft = draftOf(unit.root.root);
  }

  loadRoot(): Node {
    const { root } = this.unit.root;
    const reading = this.reading(this.rootDraft, ROOT_PATH, root);
    const declared = memberOf(root, "$schema");
    if (declared && declared.kind !== "string") refuse(reading, memberSpan(declared), '"$schema" must be a string.');
    if (this.rootDraft === 2020) {
      for (const [name, definition] of membersOf(memberOf(root, "definitions"))) reading.load(definition, name);
    }
    const node = reading.load(root);
    for (const [location, path] of this.postponed) this.loadTarget(location, path);
    return node;
  }

  private load(json: JsonNode, draft: Draft, path: string): Node {
    const span = memberSpan(json);
    if (json.kind === "boolean") return { kind: json.value ? "true" : "false", span };
    const reading = this.reading(draft, path, json);
    if (json.kind === "object") return draft === 2020 ? loadModern(reading, json) : loadClassic(reading, json);

    const text = quoteJson(json);
    const advice = /^"(true|false)"$/.test(text) ? "Remove the quotes." : `Write { "type": ${text} }.`;
    const message = `${text} is not a schema, which is an object, true or false.`;
    refuse(reading, span, message, json.kind === "string" ? advice : undefined);
    return { kind: "empty", span };
  }

  private reading(draft: Draft, path: string, json: JsonNode): Reading {
    return {
      draft,
      path,
      inRootFile: json.source === this.unit.root.source,
      report: (problem) => this.report(problem),
      load: (inner, innerPath = path) => this.load(inner, draft, innerPath),
      reference: (ref) => this.reference(ref, path),
      isRecursive: (node) => node.kind === "ref" && this.unfinished.has(node.location),
    };
  }

  private reference(ref: JsonString, path: string): Node {
    const span = memberSpan(ref);
    const target = resolveRef(ref, this.unit);
    if (target.kind === "meta") return { kind: "meta", uri: target.uri, span };
    const empty: Node = { kind: "empty", span };
    if (target.kind === "found") {
      const location = target.node;
      if (this.unfinished.size < MAX_NESTED_LOADS) this.loadTarget(location, path);
      else if (!this.postponed.has(location)) this.postponed.set(location, path);
      return { kind: "ref", span, location, target: () => this.loadTarget(location, path) ?? empty };
    }
    if (target.kind === "web") {
      const message = `${target.uri} is not in the project, and nothing is downloaded because a schema says so.`;
      const fix = "Save that schema in the project; it is found by its $id.";
      this.report({ rule: schemaRules.unjudgeable, span, path, message, fix });
    } else {
      const message = `The $ref ${ref.value} leads nowhere: ${target.reason}`;
      this.report({ rule: schemaRules.undefinedName, span, path, message });
    }
    return empty;
  }

  /** `undefined` while the target is still being loaded. */
  private loadTarget(location: JsonNode, path: string): Node | undefined {
    if (!this.targets.has(location) && !this.unfinished.has(location)) {
      this.unfinished.add(location);
      this.targets.set(location, this.load(location, this.draftAt(location), path));
      this.unfinished.delete(location);
    }
    return this.targets.get(location);
  }

  /** The root picks the loader. Only the classic one lets an import name a draft of its own. */
  private draftAt(location: JsonNode): Draft {
    if (this.rootDraft === 2020) return 2020;
    const declared = draftOf(documentOf(location, this.unit).root);
    return declared === 2020 ? 7 : declared;
  }

  private report(problem: Problem): void {
    const key = `${spanKey(problem.span)} ${problem.message}`;
    if (!this.problems.has(key)) this.problems.set(key, problem);
  }
}
