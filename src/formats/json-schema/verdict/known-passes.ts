import type { Dialect, Quirk } from "../../../compat/dialect.js";
import type { Policy } from "../../../compat/level.js";
import type { RuleContext } from "../../../compat/rule.js";
import { getOrCompute } from "../../../text/collections.js";
import type { Node } from "../schema/model.js";

/** All that a pass depends on besides its two nodes. */
interface Conditions {
  readonly policy: Policy;
  readonly severities: Dialect["severities"];
  /** The quirks that the rules have asked for, with the answers. */
  readonly quirks: Map<Quirk, boolean>;
}

const passes = new WeakMap<Node, WeakMap<Node, Conditions[]>>();

/** The pairs that other solvers have shown to pass. Schemas share the nodes of their imports, and so meet the same pairs. */
export class KnownPasses {
  /** The context to run the rules in. It notes each quirk that they ask for. */
  readonly context: RuleContext;
  private readonly conditions: Conditions;

  constructor(context: RuleContext) {
    const { policy, dialect } = context;
    const quirks = new Map<Quirk, boolean>();
    this.conditions = { policy, severities: dialect.severities, quirks };
    const has = (quirk: Quirk): boolean => getOrCompute(quirks, quirk, () => dialect.has(quirk));
    this.context = { ...context, dialect: { ...dialect, has } };
  }

  has(reader: Node, writer: Node): boolean {
    const shown = this.context.exhaustive ? undefined : passes.get(reader)?.get(writer);
    return shown?.some((conditions) => this.meets(conditions)) ?? false;
  }

  add(reader: Node, writer: Node): void {
    const byWriter = getOrCompute(passes, reader, () => new WeakMap<Node, Conditions[]>());
    getOrCompute(byWriter, writer, () => []).push(this.conditions);
  }

  /** Asks for the quirks as the skipped rules would, since that decides whether other releases are checked too. */
  private meets({ policy, severities, quirks }: Conditions): boolean {
    if (policy !== this.conditions.policy || severities !== this.conditions.severities) return false;
    return [...quirks].every(([quirk, answer]) => this.context.dialect.has(quirk) === answer);
  }
}
