import { NoValue, type Site } from "../../shared/sample/site.js";
import { tightest } from "../examples/constraints.js";
import type { Json, JsonRecord, NormalSchema } from "../schema/semantics/normal-schema.js";
import { isFalse, listMemberSchemas, type Members } from "./members.js";

/** How many names in a row may be of no use before an object is given up. */
const MAX_WASTED_NAMES = 20;

/** An object with most of its optional properties. In case that does not fit, then one with as many as do. */
export function* drawObject(schemas: readonly NormalSchema[], site: Site, generator: Members): Iterable<JsonRecord> {
  const draft = new ObjectDraft(schemas, site, generator);
  draft.fill();
  yield draft.toRecord();
  yield draft.keepFitting();
}

class ObjectDraft {
  private readonly members = new Map<string, Json>();
  private readonly required: ReadonlySet<string>;
  private readonly declared: readonly string[];

  constructor(
    private readonly schemas: readonly NormalSchema[],
    private readonly site: Site,
    private readonly generator: Members,
  ) {
    this.required = new Set(schemas.flatMap(({ required = [] }) => required));
    const listed = schemas.flatMap(({ properties = {} }) => Object.keys(properties));
    this.declared = [...new Set([...listed, ...this.required])];
  }

  fill(): void {
    const { schemas, site, members, required } = this;
    const [least, most] = [tightest(schemas, "minProperties"), tightest(schemas, "maxProperties")];
    const order = site.inFillOrder(this.declared);
    for (const name of order.filter((each) => required.has(each)))
      members.set(name, this.generator.draw(this.listSchemas(name), site.field(name)));
    for (const name of order) if (members.size < most && site.wantsOptional()) this.tryToAdd(name, true);
    for (const name of order) if (members.size < least) this.tryToAdd(name, true);
    if (schemas.some(({ isMetaSchema }) => isMetaSchema)) return;

    const patterns = schemas.flatMap(({ patternProperties = {} }) => Object.keys(patternProperties));
    // Where properties are declared, further ones are made up only if the schema describes them.
    const isMap = this.declared.length === 0 || patterns.length > 0;
    const missing = Math.max(0, least - members.size);
    const size = members.size + (isMap || missing > 0 ? site.drawCount(missing, most - members.size) : 0);
    this.addUndeclared(size, patterns);
  }

  /** With the declared properties first, in the schema's order. */
  toRecord(members = this.members): JsonRecord {
    const names = new Set([...this.declared.filter((name) => members.has(name)), ...members.keys()]);
    return Object.fromEntries([...names].map((name) => [name, members.get(name) ?? null]));
  }

  keepFitting(): JsonRecord {
    const kept = new Map([...this.members].filter(([name]) => this.required.has(name)));
    for (const [name, value] of this.members) {
      if (kept.has(name)) continue;
      const record = this.toRecord(kept.set(name, value));
      if (!this.schemas.every((schema) => this.generator.evaluator.fitsOwn(schema, record))) kept.delete(name);
    }
    return this.toRecord(kept);
  }

  private addUndeclared(size: number, patterns: readonly string[]): void {
    const { schemas, site, members } = this;
    const isClosed = schemas.some(({ additionalProperties }) => additionalProperties && isFalse(additionalProperties));
    if (isClosed && patterns.length === 0) return;
    const rules = schemas.flatMap(({ propertyNames }) => propertyNames ?? []);
    for (let wasted = 0; members.size < size && wasted < MAX_WASTED_NAMES; ) {
      const wish: NormalSchema = {
        type: ["string"],
        pattern: patterns.length > 0 && wasted < MAX_WASTED_NAMES / 2 ? site.random.pick(patterns) : undefined,
        unlike: wasted > 1 ? { enum: [...members.keys()] } : undefined,
      };
      const name = site.attempt(() => this.generator.draw([wish, ...rules], site.key()));
      wasted = typeof name === "string" && this.tryToAdd(name, false) ? 0 : wasted + 1;
    }
  }

  private tryToAdd(name: string, isDeclared: boolean): boolean {
    const { site, generator } = this;
    const schemas = this.listSchemas(name);
    const isAllowed = this.schemas.every(
      ({ propertyNames }) => !propertyNames || generator.evaluator.fits(propertyNames, name),
    );
    if (this.members.has(name) || !isAllowed || schemas.some(isFalse)) return false;
    const value = site.attempt(() => generator.draw(schemas, isDeclared ? site.field(name) : site.item({ key: name })));
    if (!(value instanceof NoValue)) this.members.set(name, value);
    return this.members.has(name);
  }

  private listSchemas(name: string): NormalSchema[] {
    return listMemberSchemas(this.schemas, name, this.generator.evaluator);
  }
}
