import { once, remember } from "../../text/collections.js";
import type { Rules, RulesInForce } from "../registry.js";
import { isObject, listOfShape, text } from "../shapes.js";
import { splitSubject } from "../subject-names.js";
import { CONFIG, rulesFrom, WHOLE_CONFIG } from "./payloads.js";
import type { RestClient } from "./rest-client.js";
import { segment } from "./segment.js";

/** A server's levels. Each product has its own way to say that a subject has none. */
export class RemoteRules {
  private readonly inheritedByContext = new Map<string, Promise<Rules>>();

  /** Apicurio says NONE for a level that is not set, and its checks do not follow the level. */
  readonly isApicurio = once(async (): Promise<boolean> => {
    if (this.hasApicurioPath) return true;
    const reply = await this.client.call("GET", "/contexts");
    return reply.isOk ? reply.as(listOfShape(text)).includes(":.:") : reply.code === 0;
  });

  constructor(
    private readonly client: RestClient,
    readonly hasApicurioPath: boolean,
  ) {}

  async inForce(subject: string | undefined): Promise<RulesInForce> {
    if (subject === undefined) return { ...(await this.global()), inherited: false };
    const own = (await this.client.call("GET", pathOf(subject))).ifFound(CONFIG);
    const level = own?.compatibilityLevel;
    if (level === "NONE" && (await this.isApicurio()))
      return { ...(await this.inherited(subject, true)), inherited: true };
    if (!own) return { ...(await this.inherited(subject, false)), inherited: true };
    // A record of the subject's own takes what it leaves unset from elsewhere, which only the server knows.
    const merged = await this.effective(subject);
    return { ...(merged ?? (await this.global())), ...rulesFrom(own), inherited: !level };
  }

  async set(subject: string | undefined, { level, policy }: Pick<Rules, "level" | "policy">): Promise<void> {
    this.inheritedByContext.clear();
    (await this.client.call("PUT", pathOf(subject), { compatibility: level, compatibilityPolicy: policy })).as(
      isObject,
    );
  }

  async clear(subject: string | undefined): Promise<void> {
    this.inheritedByContext.clear();
    const reply = await this.client.call("DELETE", pathOf(subject));
    // Apicurio 2 has no DELETE here, and drops its rule for NONE.
    if (reply.status === 405 && (await this.isApicurio())) return this.set(subject, { level: "NONE" });
    if (reply.status !== 204) reply.ifFound((body) => isObject(body) || text(body));
  }

  /** The same for every subject of a context, so one of them asks for all. */
  private inherited(subject: string, isGlobal: boolean): Promise<Rules> {
    const key = isGlobal ? ":global" : splitSubject(subject).context;
    return remember(
      this.inheritedByContext,
      key,
      async () => (!isGlobal && (await this.effective(subject))) || this.global(),
    );
  }

  private async effective(subject: string): Promise<Rules | undefined> {
    const config = (await this.client.call("GET", `${pathOf(subject)}?defaultToGlobal=true`)).ifFound(WHOLE_CONFIG);
    return config && { level: "BACKWARD", ...rulesFrom(config) };
  }

  private async global(): Promise<Rules> {
    return { level: "BACKWARD", ...rulesFrom((await this.client.call("GET", pathOf(undefined))).as(WHOLE_CONFIG)) };
  }
}

function pathOf(subject: string | undefined): string {
  return subject === undefined ? "/config" : `/config/${segment(subject)}`;
}
