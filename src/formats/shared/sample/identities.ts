// Whatever could reach somebody comes from a range that is reserved for examples: the domains of RFC 2606, the
// addresses of RFC 5737 and RFC 3849, and North America's telephone numbers 555-0100 to 555-0199.
import { splitWords } from "../../../compat/renames/words.js";
import { getOrCompute } from "../../../text/collections.js";
import type { Site } from "./site.js";

interface Person {
  readonly firstName: string;
  readonly lastName: string;
}

const people = new WeakMap<Site, Person>();

/** The fields of one object describe one person, so that an email address goes with the name beside it. */
export function drawPerson(site: Site): Person {
  const { person } = site.random.faker;
  return getOrCompute(people, site.owner, () => ({ firstName: person.firstName(), lastName: person.lastName() }));
}

export function drawFullName(site: Site): string {
  const { firstName, lastName } = drawPerson(site);
  return `${firstName} ${lastName}`;
}

const PERSONAL_FIELD = /e-?mail|phone|^age$|birth|gender/i;

/** A plain `name` is a person's if the fields beside it are. */
export function drawName(site: Site): string {
  if (/^name$/i.test(site.name) && site.holder?.container.fieldNames.some((name) => PERSONAL_FIELD.test(name)))
    return drawFullName(site);
  return `${site.random.faker.word.adjective()} ${drawWord(site)}`.replace(/\b[a-z]/g, (letter) =>
    letter.toUpperCase(),
  );
}

export function drawUserName(site: Site): string {
  const { firstName, lastName } = drawPerson(site);
  const parts = [firstName, lastName].map((name) => name.toLowerCase().replace(/[^a-z]/g, ""));
  return parts.join(site.random.pick([".", "_", ""])) + site.random.digits(site.random.pick([0, 2]));
}

export function drawEmail(site: Site): string {
  return `${drawUserName(site)}@${drawDomain(site)}`;
}

export function drawPhoneNumber({ random }: Site): string {
  return `+1${random.pick([202, 212, 305, 312, 415, 503, 512, 617, 702, 808])}55501${random.digits(2)}`;
}

export function drawDomain({ random }: Site): string {
  return random.pick(["example.com", "example.org", "example.net"]);
}

export function drawHostName(site: Site): string {
  return `${drawWord(site)}.${drawDomain(site)}`;
}

export function drawUrl(site: Site): string {
  return `https://${drawDomain(site)}${drawPath(site)}`;
}

export function drawPath(site: Site): string {
  return `/${drawWord(site)}/${site.random.integer(1, 9999)}`;
}

export function drawIpv4({ random }: Site): string {
  return `${random.pick(["192.0.2", "198.51.100", "203.0.113"])}.${random.integer(1, 254)}`;
}

export function drawIpv6({ random }: Site): string {
  const group = (): string => random.integer(1, 0xffff).toString(16);
  return `2001:db8:${group()}::${group()}`;
}

export function drawUuid({ random }: Site): string {
  return random.faker.string.uuid();
}

/** Such as `ord-48213` for `order_id`, or for the `id` of an `Order`. */
export function drawId({ name, holder, random }: Site): string {
  const words = [holder?.container.name || holder?.name || "", name].flatMap(splitWords);
  const owner = words.findLast((word) => /^[a-z]{3}/.test(word) && !/^(ids|ref|reference|identifier)$/.test(word));
  return `${owner?.slice(0, 3) ?? "id"}-${random.integer(10_000, 999_999)}`;
}

/** A noun in lower-case letters alone. */
export function drawWord({ random }: Site): string {
  return random.faker.word
    .noun()
    .toLowerCase()
    .replace(/[^a-z]/g, "");
}
