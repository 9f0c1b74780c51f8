// One message as each tool prints it. The dumps of xxd, od and hexdump are those tools' own output.
import { hex, stored } from "./support.js";

const field = (name, type) => ({ name, type });
export const HIVE = {
  type: "record",
  name: "Hive",
  fields: [field("id", "string"), field("grams", "long"), field("note", ["null", "string"])],
};
const COMB = 'syntax = "proto3"; message Comb { string id = 1; string note = 2; }';
export const schemas = [
  stored(HIVE, { id: 1 }),
  stored(COMB, { id: 2 }),
  stored("string", { id: 3 }),
  stored({}, { id: 4, schemaType: "JSON" }),
];

export const BYTES = hex("000000000108682d3137f4f105020a737761726d");
export const LINE = '{"id":"h-17","grams":48250,"note":"swarm"}';
export const BASE64 = BYTES.toString("base64");
export const latin = (text) => Buffer.from(text, "latin1");
export const byteByByte = (input) => [...Buffer.from(input)].map((byte) => Buffer.of(byte));

const signed = [...new Int8Array(BYTES)];
const pairs = BYTES.toString("hex").toUpperCase().match(/../g);
export const JAVA = `[${signed.join(", ")}]`;
export const PYTHON = String.raw`b'\x00\x00\x00\x00\x01\x08h-17\xf4\xf1\x05\x02\nswarm'`;
export const ESCAPED = String.raw`\x00\x00\x00\x00\x01\x08h-17\xF4\xF1\x05\x02\x0Aswarm`;
export const SPARK = `[${pairs.join(" ")}]`;
export const NODE = `<Buffer ${pairs.join(" ").toLowerCase()}>`;

export const LITERALS = {
  Python: PYTHON,
  "Python's bytearray": `bytearray(${PYTHON})`,
  Java: JAVA,
  "Java with casts": `new byte[] {${pairs.map((pair) => `(byte) 0x${pair}`).join(", ")}};`,
  Kotlin: `byteArrayOf(${pairs.map((pair) => `0x${pair}.toByte()`).join(", ")})`,
  Scala: `Array[Byte](${signed.join(", ")})`,
  "Scala's console": `val res0: Array[Byte] = Array(${signed.join(", ")})`,
  "C#": `byte[] data = new byte[20] { ${BYTES.join(", ")} };`,
  BitConverter: pairs.join("-"),
  BytesDeserializer: ESCAPED,
  "Node's Buffer": NODE,
  "Node's JSON": JSON.stringify(BYTES),
  "Node's indented JSON": JSON.stringify(BYTES, null, 2),
  "Node's Uint8Array":
    "Uint8Array(20) [\n    0,   0,  0,   0,   1,   8, 104,\n   45,  49, 55, 244, 241,   5,   2,\n   10, 115, 119, 97, 114, 109\n]",
  "Go's %v": `[${BYTES.join(" ")}]`,
  "Go's %#v": `[]byte{${[...BYTES].map((byte) => `0x${byte.toString(16)}`).join(", ")}}`,
  "Go's %q": String.raw`"\x00\x00\x00\x00\x01\bh-17\xf4\xf1\x05\x02\nswarm"`,
  Rust: `[${BYTES.join(", ")}]`,
  "Rust's hex": `[${[...BYTES].map((byte) => byte.toString(16)).join(", ")}]`,
  "Rust's Bytes": String.raw`b"\0\0\0\0\x01\x08h-17\xf4\xf1\x05\x02\nswarm"`,
  Ruby: String.raw`=> "\u0000\u0000\u0000\u0000\u0001\bh-17\xF4\xF1\u0005\u0002\nswarm"`,
  Spark: SPARK,
  Postgres: `\\x${BYTES.toString("hex")}`,
  "decimals without brackets": BYTES.join(", "),
};

export const DUMPS = {
  xxd: "00000000: 0000 0000 0108 682d 3137 f4f1 0502 0a73  ......h-17.....s\n00000010: 7761 726d                                warm\n",
  "xxd -g1 -u":
    "00000000: 00 00 00 00 01 08 68 2D 31 37 F4 F1 05 02 0A 73  ......h-17.....s\n00000010: 77 61 72 6D                                      warm\n",
  "xxd -e":
    "00000000: 00000000 2d680801 f1f43731 730a0205  ......h-17.....s\n00000010: 6d726177                             warm\n",
  "xxd -c 8":
    "00000000: 0000 0000 0108 682d  ......h-\n00000008: 3137 f4f1 0502 0a73  17.....s\n00000010: 7761 726d            warm\n",
  "xxd -i":
    "  0x00, 0x00, 0x00, 0x00, 0x01, 0x08, 0x68, 0x2d, 0x31, 0x37, 0xf4, 0xf1,\n  0x05, 0x02, 0x0a, 0x73, 0x77, 0x61, 0x72, 0x6d\n",
  "xxd -i m.bin":
    "unsigned char m_bin[] = {\n  0x00, 0x00, 0x00, 0x00, 0x01, 0x08, 0x68, 0x2d, 0x31, 0x37, 0xf4, 0xf1,\n  0x05, 0x02, 0x0a, 0x73, 0x77, 0x61, 0x72, 0x6d\n};\nunsigned int m_bin_len = 20;\n",
  hexdump:
    "0000000 0000 0000 0801 2d68 3731 f1f4 0205 730a\n0000010 6177 6d72                              \n0000014\n",
  "hexdump -C":
    "00000000  00 00 00 00 01 08 68 2d  31 37 f4 f1 05 02 0a 73  |......h-17.....s|\n00000010  77 61 72 6d                                       |warm|\n00000014\n",
  od: "0000000 000000 000000 004001 026550 033461 170764 001005 071412\n0000020 060567 066562\n0000024\n",
  "od -b":
    "0000000 000 000 000 000 001 010 150 055 061 067 364 361 005 002 012 163\n0000020 167 141 162 155\n0000024\n",
  "od -c":
    "0000000  \\0  \\0  \\0  \\0 001  \\b   h   -   1   7 364 361 005 002  \\n   s\n0000020   w   a   r   m\n0000024\n",
  "od -x": "0000000 0000 0000 0801 2d68 3731 f1f4 0205 730a\n0000020 6177 6d72\n0000024\n",
  "od -t x1z -A x":
    "000000 00 00 00 00 01 08 68 2d 31 37 f4 f1 05 02 0a 73  >......h-17.....s<\n000010 77 61 72 6d                                      >warm<\n000014\n",
  "od -t x1 -A d": "0000000 00 00 00 00 01 08 68 2d 31 37 f4 f1 05 02 0a 73\n0000016 77 61 72 6d\n0000020\n",
  "od -t u1":
    "0000000   0   0   0   0   1   8 104  45  49  55 244 241   5   2  10 115\n0000020 119  97 114 109\n0000024\n",
  "od -t x1 -A n": " 00 00 00 00 01 08 68 2d 31 37 f4 f1 05 02 0a 73\n 77 61 72 6d\n",
  "od -c -A n": "  \\0  \\0  \\0  \\0 001  \\b   h   -   1   7 364 361 005 002  \\n   s\n   w   a   r   m\n",
  Wireshark: `0000   ${pairs.slice(0, 16).join(" ")}   ......h-17.....s\n0010   77 61 72 6d                                       warm\n`,
  Netty: `         +-------------------------------------------------+
         |  0  1  2  3  4  5  6  7  8  9  a  b  c  d  e  f |
+--------+-------------------------------------------------+----------------+
|00000000| 00 00 00 00 01 08 68 2d 31 37 f4 f1 05 02 0a 73 |......h-17.....s|
|00000010| 77 61 72 6d                                     |warm            |
+--------+-------------------------------------------------+----------------+
`,
  "Format-Hex": `
           00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F

00000000   00 00 00 00 01 08 68 2D 31 37 F4 F1 05 02 0A 73  ......h-17ôñ...s
00000010   77 61 72 6D                                      warm
`,
  "PowerShell 7's Format-Hex": `   Label: Byte[] (System.Byte[]) <1A2B3C4D>

          Offset Bytes                                           Ascii
                 00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F
          ------ ----------------------------------------------- -----
0000000000000000 00 00 00 00 01 08 68 2D 31 37 F4 F1 05 02 0A 73     ��h-17ôñ���s
0000000000000010 77 61 72 6D                                     warm
`,
};

const json = (value, indent) => JSON.stringify(value, null, indent);
const part = (payload, encoding, rawPayload, schemaId = 0) => ({
  payload,
  rawPayload,
  encoding,
  isPayloadNull: false,
  schemaId,
  size: 1,
});
export const redpanda = (value) => [
  {
    partitionID: 2,
    offset: 5,
    timestamp: 1767225600000,
    headers: [{ key: "trace", value: part("t1", "text") }],
    key: part("k", "text"),
    value: part(...value),
  },
];
const TIME = "2026-01-01T00:00:00Z";

/** Each has the key k, the header trace, the partition 2 and the offset 5. */
export const EXPORTS = {
  kafkactl: json({ Partition: 2, Offset: 5, Headers: { trace: "t1" }, Key: "k", Value: BASE64, Timestamp: TIME }, "\t"),
  "kafkactl in hex": json({
    Partition: 2,
    Offset: 5,
    Headers: { trace: "t1" },
    Key: "k",
    Value: BYTES.toString("hex"),
    Timestamp: TIME,
  }),
  "kafkactl with a registry": json({
    Partition: 2,
    Offset: 5,
    Headers: { trace: "t1" },
    Key: "k",
    Value: LINE,
    Timestamp: TIME,
  }),
  "rpk with a registry": json(
    {
      topic: "t",
      key: "k",
      value: LINE,
      headers: [{ key: "trace", value: "t1" }],
      timestamp: 1767225600000,
      partition: 2,
      offset: 5,
    },
    2,
  ),
  "Redpanda Console": json(redpanda([JSON.parse(LINE), "avro", undefined, 1]), 4),
  "Redpanda Console with raw data": json(redpanda([{ rounded: true }, "avro", BASE64, 1]), 4),
  "Kafka UI": json({ Value: LINE, Offset: 5, Key: "k", Partition: 2, Headers: { trace: "t1" }, Timestamp: TIME }, "\t"),
  AKHQ: json([
    {
      partition: 2,
      offset: 5,
      timestamp: TIME,
      keySchemaId: null,
      valueSchemaId: "1",
      headers: [{ key: "trace", value: "t1" }],
      key: "k",
      value: LINE,
    },
  ]),
  envelope: `{"partition":2,"offset":5,"timestamp":1767225600000,"headers":[{"key":"trace","value":"t1"}],"key":"k","value":${LINE},"valueSchemaId":1}`,
};

export const dumpLog = (payload, size) =>
  Buffer.concat([
    Buffer.from(
      "Dumping 00000000000000000000.log\nLog starting offset: 0\nbaseOffset: 0 lastOffset: 1 count: 2 isTransactional: false\n",
    ),
    Buffer.from(
      `| offset: 0 CreateTime: 17 keySize: 1 valueSize: ${size} sequence: -1 headerKeys: [] key: k payload: ${payload}\n`,
    ),
    Buffer.from("| offset: 1 CreateTime: 18 keySize: 1 valueSize: -1 sequence: -1 headerKeys: [] key: k\n"),
  ]);
