import type { Declaration, FieldDeclaration } from "../declaration.js";
import type { LintRule } from "../lint-rule.js";
import { TagPatterns } from "../tag-patterns.js";
import { listNouns, wordSet } from "./name-words.js";

export const untaggedPersonalData: LintRule<readonly Declaration[]> = {
  id: "lint/untagged-personal-data",
  severity: "risky",
  preset: "strict",
  summary: "A field that is named like personal data has no tag, so no rule can encrypt or mask it.",
  flawedSchema: `{ "type": "record", "name": "Buyer", "doc": "Who pays.", "fields": [{ "name": "email", "type": "string", "doc": "For receipts." }] }`,
  *check(declarations, { metadata }) {
    const patterns = TagPatterns.from(metadata.tags);
    for (const field of declarations) {
      if (field.kind !== "fields" || !isNamedLikePersonalData(field)) continue;
      // A flag says little, and a structure's own fields are the ones that a rule reaches.
      if (field.hasTag() || !(field.holds("other") || field.holds("float"))) continue;
      const fullName = field.getFullName();
      if (patterns.after(fullName).tags().size > 0) continue;
      const { span, path, advice } = field;
      yield {
        span,
        path,
        message: `${path} looks like personal data, but has no tag, so rules that encrypt or mask tagged fields skip it.`,
        fix: `${advice.tag ? `Add ${advice.tag}, or list` : "List"} ${fullName} under "metadata.tags" in the schema's entry in the config.`,
      };
    }
  },
};

/** The ends of names, without the breaks between their words. */
const PERSONAL = wordSet(`
  email emailaddress phone phonenumber phoneno telephone telephonenumber mobilenumber msisdn
  fullname firstname lastname middlename givenname familyname maidenname surname forename
  dob dateofbirth birthdate birthday placeofbirth birthplace gender ethnicity religion
  ssn socialsecuritynumber nationalid passport passportnumber taxid taxpayerid driverlicense driverlicensenumber
  street streetaddress addressline homeaddress postaladdress mailingaddress billingaddress shippingaddress
  deliveryaddress postcode postalcode zipcode ipaddress clientip userip
  iban cardnumber creditcard bankaccountnumber cvv cvc`);
/** Personal only where they are known to be a person's. */
const PERSONAL_OF_PEOPLE = wordSet("name address mobile ip zip");
const PEOPLE = wordSet(`
  person customer user patient employee contact buyer passenger applicant guest student cardholder holder subscriber`);
/** What has a full name, an email or an address, and is no person. */
const THINGS = wordSet(`
  company organization organisation org team group support store shop warehouse office server host repo repository
  file type class table package project`);
/** A name that starts so holds a fact about the data, or a form of it that is protected already. */
const DERIVED = wordSet("is has use num count total min max send hashed masked encrypted redacted anonymized");
const LONGEST_PHRASE = 3;

function isNamedLikePersonalData({ name, owner }: FieldDeclaration): boolean {
  const words = listNouns(name);
  if (DERIVED.has(words[0] ?? "")) return false;
  for (let start = Math.max(0, words.length - LONGEST_PHRASE); start < words.length; start++) {
    const ending = words.slice(start).join("");
    if (!PERSONAL.has(ending) && !PERSONAL_OF_PEOPLE.has(ending)) continue;
    const whose = findHead(start > 0 ? words.slice(0, start) : listNouns(owner.name));
    return PERSONAL.has(ending) ? !THINGS.has(whose) : PEOPLE.has(whose);
  }
  return false;
}

/** `Customer`, `CustomerCreated` and `CustomerProfile` are about a customer, and `CustomerGroup` is about a group. */
function findHead(words: readonly string[]): string {
  return words.findLast((word) => !/^(profile|info|detail|data|record|event|v|\w+ed)$/.test(word)) ?? "";
}
