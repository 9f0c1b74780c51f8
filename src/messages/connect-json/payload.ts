import { printConnectValue } from "../../formats/shared/connect-values.js";
import { ValueError, withPathStep } from "../../formats/shared/wire/errors.js";
import { fromBase64, parseFloating, scaledInteger, unexpectedValue } from "../../formats/shared/wire/json-values.js";
import { describeSizeLimit, MAX_MESSAGE_MIB } from "../../formats/shared/wire/size-limit.js";
import { printJson } from "../../text/json-print.js";
import type { JsonNode, JsonObject } from "../../text/json-tree.js";
import type { ConnectSchema } from "./schema.js";

const RAW_VALUES =
  "Connect's decimals and times are shown as they are stored. Add --connect-types to make them readable.";
const UNDECLARED_MEMBERS =
  "A payload has members that its schema does not declare. They are kept, but Connect drops them.";

/** Prints one payload without white space, and throws a `ValueError` where it contradicts its schema. */
export class PayloadPrinter {
  readonly notes = new Set<string>();
  private convertedBytes = 0;

  constructor(private readonly printsConnectTypes: boolean) {}

  print(value: JsonNode, schema: ConnectSchema | null): string {
    if (!schema) return printJson(value, { keepOrder: true });
    if (value.kind === "null" && !schema.isRequired) return "null";
    const stored = this.printStored(value, schema);
    if (!schema.connectType) return stored;
    if (this.printsConnectTypes) return this.limitSize(printConnectValue(value, schema.connectType), value);
    this.notes.add(RAW_VALUES);
    return stored;
  }

  /** A decimal of a few bytes can print as thousands of zeros, so the message's size does not bound the result's. */
  private limitSize(converted: string, { start }: JsonNode): string {
    this.convertedBytes += converted.length;
    if (this.convertedBytes <= MAX_MESSAGE_MIB * 2 ** 20) return converted;
    throw new ValueError(`The decimals and times would pass ${describeSizeLimit(MAX_MESSAGE_MIB)}.`, start);
  }

  private printStored(value: JsonNode, schema: ConnectSchema): string {
    switch (schema.type) {
      case "struct":
        if (value.kind !== "object") throw unexpectedValue("an object", value);
        return this.printStruct(value, schema.fields);
      case "array":
        return printList(value, (item) => this.print(item, schema.items));
      case "map":
        // Connect writes a map as an object if its keys are strings, and otherwise as a list of pairs.
        if (schema.keys.type !== "string") return printList(value, (pair) => this.printPair(pair, schema));
        if (value.kind !== "object") throw unexpectedValue("an object", value);
        return printObject(value, (member, key) => withPathStep({ key }, () => this.print(member, schema.values)));
      default: {
        const expected = findMismatch(value, schema);
        if (expected) throw unexpectedValue(expected, value);
        return value.source.text.slice(value.start, value.end);
      }
    }
  }

  private printStruct(value: JsonObject, fields: ReadonlyMap<string, ConnectSchema>): string {
    for (const [name, { isRequired }] of fields) {
      if (!isRequired || value.members.has(name)) continue;
      const error = new ValueError("This field is missing, and is neither optional nor has a default.", value.start);
      error.steps.push(name);
      throw error;
    }
    return printObject(value, (member, name) => {
      const field = fields.get(name) ?? null;
      if (!field) this.notes.add(UNDECLARED_MEMBERS);
      return withPathStep(name, () => this.print(member, field));
    });
  }

  private printPair(pair: JsonNode, { keys, values }: ConnectSchema & { type: "map" }): string {
    if (pair.kind !== "array" || pair.items.length !== 2) throw unexpectedValue("a list of a key and a value", pair);
    return printList(pair, (item, index) => this.print(item, index === 0 ? keys : values));
  }
}

function printList(value: JsonNode, print: (item: JsonNode, index: number) => string): string {
  if (value.kind !== "array") throw unexpectedValue("a list", value);
  return `[${value.items.map((item, index) => withPathStep(index, () => print(item, index))).join(",")}]`;
}

function printObject({ members }: JsonObject, print: (member: JsonNode, key: string) => string): string {
  return `{${[...members].map(([key, member]) => `${JSON.stringify(key)}:${print(member, key)}`).join(",")}}`;
}

/** What a primitive type expects, if the value is something else. */
function findMismatch(value: JsonNode, { type, isDecimal }: ConnectSchema): string | undefined {
  switch (type) {
    case "boolean":
      return value.kind === "boolean" ? undefined : "true or false";
    case "string":
      return value.kind === "string" ? undefined : "a string";
    case "bytes":
      if (value.kind === "string" ? fromBase64(value.value) : isDecimal && value.kind === "number") return undefined;
      return isDecimal ? "a decimal as a number or in base64" : "bytes in base64";
    case "float":
    case "double": {
      // Jackson writes NaN and the infinities as strings.
      const isWord = value.kind === "string" && !/\d/.test(value.value) && parseFloating(value.value, 64) !== undefined;
      return value.kind === "number" || isWord ? undefined : `a ${type}`;
    }
    default: {
      const integer = value.kind === "number" ? scaledInteger(value.literal) : undefined;
      const bits = Number(type.slice("int".length));
      return integer !== undefined && BigInt.asIntN(bits, integer) === integer ? undefined : `an ${type}`;
    }
  }
}
