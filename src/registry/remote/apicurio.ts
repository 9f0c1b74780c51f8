import { formatByContent } from "../../formats/sniff.js";
import { once } from "../../text/collections.js";
import type { SchemaText } from "../registry.js";
import { arrayOf, isString, objectWith } from "../type-guards.js";
import type { Reply, RestClient } from "./rest-client.js";

const COMPATIBLE_API = /\/apis\/ccompat\/v?(\d*).*$/;
const REFERENCES = arrayOf(objectWith({ name: isString, artifactId: isString, version: isString }));

/** Tells Apicurio from other servers, and its releases apart, and asks what only its own API knows. Each question is asked once, and only when it matters. */
export class ApicurioProbe {
  readonly hasApicurioPath: boolean;

  constructor(
    private readonly client: RestClient,
    private readonly urls: readonly URL[],
  ) {
    this.hasApicurioPath = COMPATIBLE_API.test(urls[0]?.pathname ?? "");
  }

  /** Apicurio reports a level for a subject that has none, and its checks do not follow the level. */
  async isApicurio(): Promise<boolean> {
    return this.hasApicurioPath || (await this.readContexts()) !== "other";
  }

  /** Apicurio's API v6 deletes for good, whatever it is asked. A release that has `/contexts` has v7, which can hide a version. */
  async canSoftDelete(): Promise<boolean> {
    const [, api] = COMPATIBLE_API.exec(this.urls[0]?.pathname ?? "") ?? [];
    return api ? api !== "6" : (await this.readContexts()) !== "early-apicurio";
  }

  /** Since 3.0.12, NONE on a subject is a rule that beats the global one. Before, setting it removed the subject's rule. */
  readonly storesNone = once(async (): Promise<boolean> => {
    const [, api] = COMPATIBLE_API.exec(this.urls[0]?.pathname ?? "") ?? [];
    if (api === undefined) return (await this.readContexts()) === "apicurio";
    if (api === "6") return false;
    const reply = await this.getFromOwnApi("/system/info");
    // Every release before 3.0.12 has this endpoint.
    if (reply.status === 404 || reply.status === 400) return true;
    const { version } = reply.as(objectWith({ version: isString }));
    return version.localeCompare("3.0.12", "en", { numeric: true }) >= 0;
  });

  /** The Confluent API has content ids only. Apicurio's own gives a global id's text, without saying its format. */
  async schemaByGlobalId(id: number): Promise<SchemaText | undefined | "unsupported"> {
    if (!this.hasApicurioPath) return "unsupported";
    const reply = await this.getFromOwnApi(`/ids/globalIds/${id}`);
    // A gateway may pass on only the Confluent API. Its refusal is not Apicurio's "No artifact with ID … was found".
    if (reply.status === 404)
      return reply.code === 404 && /artifact|version/i.test(reply.message) ? undefined : "unsupported";
    if (reply.status >= 400 && reply.status < 500) return "unsupported";
    const text = reply.asText();
    const format = formatByContent({ path: "", text, quirks: [] });
    if (!format) return "unsupported";
    // Releases before 2.2 have no references.
    const listed = await this.getFromOwnApi(`/ids/globalIds/${id}/references`);
    const references = listed.status === 404 ? [] : listed.as(REFERENCES);
    return {
      format,
      text,
      references: references.map(({ name, artifactId, version }) => ({
        name,
        subject: artifactId,
        version: Number(version),
      })),
    };
  }

  private getFromOwnApi(path: string): Promise<Reply> {
    const bases = this.urls.map((url) => new URL(url.href.replace(COMPATIBLE_API, "/apis/registry/v2")));
    return this.client.call("GET", path, undefined, bases);
  }

  private readonly readContexts = once(async (): Promise<"apicurio" | "early-apicurio" | "other"> => {
    const reply = await this.client.get("/contexts");
    // A failing server has not said what it is, and a wrong "other" would turn Apicurio's unset level into NONE.
    const isFailing = reply.code !== 0 && reply.status >= 500 && reply.status !== 501;
    if (reply.isOk || isFailing) return reply.as(arrayOf(isString)).includes(":.:") ? "apicurio" : "other";
    return reply.code === 0 ? "early-apicurio" : "other";
  });
}
