import type { DrawText } from "../../shared/sample/formats.js";
import {
  drawEmail,
  drawHostName,
  drawIpv4,
  drawIpv6,
  drawUrl,
  drawUuid,
  drawWord,
} from "../../shared/sample/identities.js";

export interface RuleFormat {
  readonly draw: DrawText;
  /** Matches only strings of the format, among them all that `draw` gives. A string that was cut or padded must too. */
  readonly shape: RegExp;
}

const EXAMPLE_DOMAIN = String.raw`example\.(com|org|net)`;
const IPV4 = String.raw`(192\.0\.2|198\.51\.100|203\.0\.113)`;
const LAST_OCTET = String.raw`([1-9]\d?|1\d\d|2[0-4]\d|25[0-4])`;
const IPV6 = "2001:db8:[\\da-f]{1,4}::";

const FORMATS: readonly (readonly [names: string, draw: DrawText, shape: string])[] = [
  ["email", drawEmail, String.raw`\w[\w.]*@[a-z\d]+(\.[a-z]+)+`],
  ["hostname address", drawHostName, String.raw`([a-z]{1,63}\.)*[a-z]{1,63}`],
  ["host_and_port", (site) => `${drawHostName(site)}:8080`, `[a-z]{1,63}\\.${EXAMPLE_DOMAIN}:8080`],
  ["uri uri_ref", drawUrl, String.raw`[a-z][a-z\d]*://[a-z][\w./-]*`],
  ["uuid", drawUuid, String.raw`[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}`],
  ["tuuid", (site) => drawUuid(site).replaceAll("-", ""), String.raw`[\da-f]{32}`],
  ["ulid", ({ random }) => `01J${random.digits(23, 16).toUpperCase()}`, String.raw`01J[\dA-F]{23}`],
  ["ip ipv4", drawIpv4, `${IPV4}\\.${LAST_OCTET}`],
  ["ipv6", drawIpv6, `${IPV6}[\\da-f]{1,4}`],
  ["ip_with_prefixlen ipv4_with_prefixlen", (site) => `${drawIpv4(site)}/24`, `${IPV4}\\.${LAST_OCTET}/24`],
  ["ipv6_with_prefixlen", (site) => `${drawIpv6(site)}/64`, `${IPV6}[\\da-f]{1,4}/64`],
  ["ip_prefix ipv4_prefix", (site) => drawIpv4(site).replace(/\d+$/, "0/24"), `${IPV4}\\.0/24`],
  ["ipv6_prefix", (site) => drawIpv6(site).replace(/\w+$/, "/48"), `${IPV6}/48`],
  ["well_known_regex", drawWord, String.raw`[\w-]+`],
];

/** By the name of the protovalidate rule that asks for the format. */
export const RULE_FORMATS: ReadonlyMap<string, RuleFormat> = new Map(
  FORMATS.flatMap(([names, draw, shape]) =>
    names.split(" ").map((name) => [name, { draw, shape: new RegExp(`^${shape}$`) }]),
  ),
);
