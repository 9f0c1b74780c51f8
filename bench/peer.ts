// The competitors: for each library, the script that its user would write to print the file `dump` as `schemas decode`
// does. Usage: peer.js LIBRARY SCHEMA_FILE REGISTRY_URL
import { readFileSync, writeSync } from "node:fs";
import type Avsc from "avsc";
import type { Type } from "protobufjs";

type Decode = (message: Buffer) => unknown;

const [library = "", schema = "", host = ""] = process.argv.slice(2);

const DECODERS: Record<string, () => Promise<Decode>> = {
  async avsc() {
    const { default: avsc } = await import("avsc");
    const type = avsc.Type.forSchema(JSON.parse(readFileSync(schema, "utf8")), {
      logicalTypes: createLogicalTypes(avsc),
    });
    return (message) => type.decode(message, 5).value;
  },
  async protobufjs() {
    const { default: protobuf } = await import("protobufjs");
    const type = protobuf.parse(readFileSync(schema, "utf8")).root.nestedArray[0] as Type;
    return (message) => type.toObject(type.decode(message.subarray(6)), { longs: String });
  },
  async kafkajs() {
    const [{ SchemaRegistry }, avsc] = await Promise.all([
      import("@kafkajs/confluent-schema-registry"),
      import("avsc"),
    ]);
    const registry = new SchemaRegistry({ host }, { AVRO: { logicalTypes: createLogicalTypes(avsc.default) } });
    if (schema.endsWith(".avsc")) return (message) => registry.decode(message);
    // This client does not know Confluent's message indexes, so overwrite the index byte by shifting the header.
    return (message) => registry.decode(message.copyWithin(1, 0, 5).subarray(1));
  },
};

function createLogicalTypes({ types }: typeof Avsc): Record<string, typeof Avsc.types.LogicalType> {
  const printing = <T>(print: (value: T) => string): typeof types.LogicalType =>
    class extends types.LogicalType {
      override _fromValue = print;
    };
  return {
    "timestamp-millis": printing((time: number) => new Date(time).toISOString()),
    decimal: printing((bytes: Buffer) => (bytes.readIntBE(0, bytes.length) / 1e4).toFixed(4)),
  };
}

const decode = (await DECODERS[library]?.()) as Decode;
const dump = readFileSync("dump");
let lines = "";
for (let at = 0, end = 0; at < dump.length; at = end) {
  end = at + 4 + dump.readUInt32BE(at);
  const value = decode(dump.subarray(at + 4, end));
  lines += `${JSON.stringify(value instanceof Promise ? await value : value)}\n`;
  if (lines.length < 2 ** 16 && end < dump.length) continue;
  writeSync(1, lines);
  lines = "";
}
