import type { Faker } from "@faker-js/faker";
import {
  drawDomain,
  drawEmail,
  drawFullName,
  drawHostName,
  drawId,
  drawIpv4,
  drawIpv6,
  drawName,
  drawPath,
  drawPerson,
  drawPhoneNumber,
  drawUrl,
  drawUserName,
  drawUuid,
  drawWord,
} from "./identities.js";
import type { Site } from "./site.js";
import { drawEpochTime, drawTimeText, type NumberType } from "./times.js";

/** The values that go with a name. A string field whose name has only `number` gets that number's digits. */
export interface Meaning {
  readonly text?: (site: Site) => string;
  readonly number?: (site: Site, type: NumberType) => number;
}

const text = (draw: (site: Site) => string): Meaning => ({ text: draw });
const fake = (draw: (faker: Faker) => string): Meaning => text(({ random }) => draw(random.faker));
const oneOf = (choices: string): Meaning => text(({ random }) => random.pick(choices.split(" ")));
const hex = (length: number): Meaning => text(({ random }) => random.digits(length, 16));
const mostlySmall = (min: number, max: number, decimals = 0): Meaning => ({
  number: ({ random }) => random.skewed(min, max, decimals),
});
const between = (min: number, max: number, decimals = 0): Meaning => ({
  number: ({ random }) => Number((min + random.fraction() * (max - min)).toFixed(decimals)),
});
const amongNumbers = (...choices: number[]): Meaning => ({ number: ({ random }) => random.pick(choices) });
const qualified = (owners: string, noun: string): string => owners.replace(/\w+/g, `$& ${noun},`).slice(0, -1);

const PEOPLE = "person user customer contact employee author owner buyer recipient sender patient member driver";
const COMPANIES = "company organization organisation org vendor supplier merchant manufacturer brand store bank";

/** Each row has the phrases that mean one thing, with their nouns in the singular. */
export const MEANING_TABLE: readonly (readonly [phrases: string, meaning: Meaning])[] = [
  ["first name, given name, forename", text((site) => drawPerson(site).firstName)],
  ["last name, family name, surname", text((site) => drawPerson(site).lastName)],
  ["middle name", fake(({ person }) => person.middleName())],
  [`full name, display name, author, recipient, ${qualified(PEOPLE, "name")}`, text(drawFullName)],
  ["username, login, nickname, handle, user, owner, by", text(drawUserName)],
  ["email, mail, email address", text(drawEmail)],
  ["phone, phone number, telephone, tel, mobile, fax, msisdn, e 164 number", text(drawPhoneNumber)],
  ["gender, sex", oneOf("female male other")],
  ["age", between(18, 80)],
  ["job, job title, occupation", fake(({ person }) => person.jobTitle())],
  ["role", oneOf("admin editor viewer member")],
  ["password, secret, token, api key, signature, nonce", fake(({ string }) => string.alphanumeric(24))],

  ["address, street, street name, address line, address line 1", fake(({ location }) => location.streetAddress())],
  ["address line 2, apartment", fake(({ location }) => location.secondaryAddress())],
  ["city, town, locality, location, city name", fake(({ location }) => location.city())],
  ["address state, location state, province, region, administrative area", fake(({ location }) => location.state())],
  ["zip, zip code, postal code, postcode", between(10_000, 99_999)],
  ["country name", fake(({ location }) => location.country())],
  ["country, country code, region code, nationality", oneOf("US GB DE FR NL ES IT SE PL CA BR IN JP AU")],
  ["language, lang, language code", oneOf("en de fr es pt nl it ja")],
  ["locale", oneOf("en-US en-GB de-DE fr-FR es-ES pt-BR ja-JP")],
  ["time zone, tz, time zone id", fake(({ location }) => location.timeZone())],
  ["latitude, lat", between(-55, 70, 5)],
  ["longitude, lon, lng", between(-180, 180, 5)],

  ["url, uri, link, href, website, homepage, endpoint, referrer, referer, image, avatar", text(drawUrl)],
  ["host, hostname, server", text(drawHostName)],
  ["domain, domain name", text(drawDomain)],
  ["ip, ip address, ipv 4, ipv 4 address, remote address, remote addr", text(drawIpv4)],
  ["ipv 6, ipv 6 address", text(drawIpv6)],
  ["mac, mac address", fake(({ internet }) => internet.mac())],
  ["port", amongNumbers(80, 443, 5432, 8080, 8443, 9092)],
  ["path", text(drawPath)],
  ["file, file name", fake(({ system }) => system.commonFileName())],
  ["mime type, content type, media type", oneOf("application/json application/pdf text/plain image/png")],
  ["user agent", fake(({ internet }) => internet.userAgent())],
  ["http method, request method", oneOf("GET POST PUT DELETE")],
  ["status code, http status, response code", amongNumbers(200, 200, 200, 201, 400, 404, 500)],
  ["platform, os", oneOf("android ios linux macos windows")],
  ["environment, env", oneOf("production staging development")],
  ["version, release, revision", { ...fake(({ system }) => system.semver()), ...mostlySmall(1, 12) }],

  ["id, identifier, ref, reference", { ...text(drawId), ...between(1000, 999_999) }],
  [`uuid, guid, ${qualified("event request correlation session message", "id")}`, text(drawUuid)],
  ["trace id, hash, checksum, digest, etag, md 5", hex(32)],
  ["span id", hex(16)],
  ["sha, sha 1, commit", hex(40)],
  ["sha 256", hex(64)],
  ["sku, code, serial", fake(({ helpers }) => helpers.replaceSymbols("???-####"))],
  ["number, no, sequence, seq, offset", between(1, 99_999)],

  [`company, organization, vendor, brand, ${qualified(COMPANIES, "name")}`, fake(({ company }) => company.name())],
  ["product, item, title, product name, item name", fake(({ commerce }) => commerce.productName())],
  ["category, department", fake(({ commerce }) => commerce.department())],
  ["currency, currency code", oneOf("USD EUR GBP JPY CAD AUD CHF SEK")],
  ["price, amount, total, subtotal, cost, balance, revenue, money unit, decimal value", mostlySmall(1, 500, 2)],
  ["tax, fee, discount, tip", mostlySmall(0.5, 40, 2)],
  ["cent, minor unit", mostlySmall(99, 50_000)],
  ["money nano", { number: ({ random }) => random.integer(0, 99) * 1e7 }],
  ["salary, income", mostlySmall(25_000, 180_000)],
  ["iban", fake(({ finance }) => finance.iban())],
  ["payment method", oneOf("card transfer wallet invoice cash")],
  ["quantity, qty", mostlySmall(1, 12)],

  [
    "at, on, time, timestamp, ts, tstamp, date time, created, updated, modified, expiry, expire, deadline, epoch",
    { text: (site) => drawTimeText(site, "timestamp"), number: drawEpochTime },
  ],
  ["date, dob, birth, birthday, birthdate", { text: (site) => drawTimeText(site, "date"), number: drawEpochTime }],
  ["duration, latency, elapsed, timeout, delay, interval, ttl, response time", mostlySmall(5, 3000)],
  ["year", between(2015, 2025)],
  ["month", between(1, 12)],
  ["day", between(1, 28)],
  ["hour", between(0, 23)],
  ["minute, day second, date time second", between(0, 59)],

  ["count, num", mostlySmall(0, 100)],
  ["index, position, rank, attempt, retry, partition, page", mostlySmall(0, 10)],
  ["rating, star, priority", between(1, 5)],
  ["percent, percentage, pct, score, progress, humidity", between(0, 100, 1)],
  ["ratio, rate, probability, confidence, fraction, color red, color green, color blue, alpha", between(0, 1, 3)],
  ["heart rate, pulse, bpm", between(50, 160)],
  ["temperature, temp, celsius", between(-10, 38, 1)],
  ["weight, mass, kg, kilogram", mostlySmall(0.2, 90, 1)],
  ["gram, byte", mostlySmall(50, 50_000)],
  ["height, width, length, depth, distance, speed, size", mostlySmall(1, 500, 1)],

  ["status, state", oneOf("active pending completed failed cancelled")],
  ["level, severity", { ...oneOf("debug info warning error"), ...between(1, 5) }],
  ["channel, source, origin", oneOf("web mobile api store import")],
  ["action, operation, op", oneOf("create update delete view")],
  ["color, colour", fake(({ color }) => color.human())],
  ["type, kind, key, tag, label, group, topic, namespace, keyword", text(drawWord)],
  ["description, summary", fake(({ commerce }) => commerce.productDescription())],
  ["note, comment, message, msg, text, body, content, reason, detail, subject", text(drawRemark)],
  ["error, error message", fake(({ hacker }) => `Could not ${hacker.verb()} the ${hacker.noun()}`)],
  ["name", text(drawName)],
];

function drawRemark({ random }: Site): string {
  const start = random.pick(["Please check", "Asked about", "Waiting for", "Called about", "Replaced", "Approved"]);
  const end = random.pick(["today", "this morning", "on Monday", "before delivery", "again", "as agreed"]);
  return `${start} the ${random.faker.commerce.product().toLowerCase()} ${end}.`;
}
