import assert from "node:assert/strict";
import { createWriteStream, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { fileURLToPath } from "node:url";
import avsc from "avsc";
import protobuf from "protobufjs";
import { buildArrowPeer } from "./arrow.js";
import { OTHER_WORKLOADS, TRIPS, type Workload } from "./messages.js";
import { write } from "./repository.js";
import { buildSegment, CODECS } from "./segments.js";
import { type Command, captureOutput, measure, schemas, startServer } from "./timing.js";

const DISTINCT_MESSAGES = 10_000;
const PEER = fileURLToPath(new URL("peer.js", import.meta.url));

interface Dump {
  readonly title: string;
  readonly schema: string;
  readonly id: number;
  readonly suitsArrow: boolean;
  readonly messages: readonly Buffer[];
}

export async function* decoding(folder: string): AsyncGenerator<string> {
  const trips = prepareDumps(folder, TRIPS);
  const dumps = [...trips, ...OTHER_WORKLOADS.flatMap((workload) => prepareDumps(folder, workload))];
  const arrow = buildArrowPeer();
  const { url, stop } = await startServer(folder);
  try {
    for (const { title, schema, id, suitsArrow, messages } of dumps) {
      writeFileSync(join(folder, "dump"), lengthPrefixed(messages));
      const peer = (name: string): Command => ({
        name,
        cwd: folder,
        argv: [process.execPath, PEER, name, schema, url],
      });
      const ours = schemas(folder, "decode", "dump", "--input", "length-prefixed");
      const commands = [
        ours,
        withoutKernel(ours),
        peer(schema.endsWith(".avsc") ? "avsc" : "protobufjs"),
        peer("kafkajs"),
      ];
      if (arrow && suitsArrow) commands.push({ name: "arrow-avro", cwd: folder, argv: [arrow, schema, String(id)] });
      assertSameOutput(commands);
      yield measure(title, 3, commands);
    }
  } finally {
    await stop();
  }

  const [{ title, schema, messages }] = trips;
  const segments = (Object.keys(CODECS) as (keyof typeof CODECS)[]).map((name) => {
    writeFileSync(join(folder, `${name}.log`), buildSegment(messages, name));
    return { ...schemas(folder, "decode", `${name}.log`), name };
  });
  assertSameOutput(segments);
  yield measure(`${title}, in segments`, 3, segments);
  yield measure(`${title}, in a segment`, 3, [
    { ...schemas(folder, "decode", "none.log"), name: "decode" },
    { ...schemas(folder, "decode", "none.log", "--envelope"), name: "with --envelope" },
    { ...schemas(folder, "replay", "none.log", "--schema", schema, "--allow-empty"), name: "replay" },
  ]);

  await writeContainer(join(folder, "all.avro"), TRIPS);
  const container = schemas(folder, "decode", "all.avro");
  assertSameOutput([container, ...segments.slice(0, 1)]);
  yield measure(`${title}, in a container file`, 3, [container, withoutKernel(container)]);
}

function withoutKernel({ argv: [node, ...args], cwd }: Command): Command {
  const hideWebAssembly = "data:text/javascript,delete globalThis.WebAssembly";
  return { name: "without the kernel", cwd, argv: [node, "--import", hideWebAssembly, ...args] };
}

function writeContainer(path: string, { avro, count, sample }: Workload): Promise<void> {
  const values = Array.from({ length: count }, (_, n) => sample(n % DISTINCT_MESSAGES));
  return pipeline(values, new avsc.streams.BlockEncoder(avro as avsc.Schema), createWriteStream(path));
}

/** Registers a workload's schemas, and builds its messages in Confluent's framing, once for each format. */
function prepareDumps(folder: string, workload: Workload): [Dump, ...Dump[]] {
  const { name, count, avro, protobuf: body, sample, suitsArrow = false } = workload;
  const dump = (format: string, schema: string, text: string, encode: (value: object) => Uint8Array[]): Dump => {
    write(folder, [[schema, text]]);
    const { results } = JSON.parse(captureOutput(schemas(folder, "register", schema, "--format", "json")).toString());
    const [{ id }] = results;
    const prefix = Buffer.of(0, 0, 0, 0, id);
    const distinct = Array.from({ length: DISTINCT_MESSAGES }, (_, n) => Buffer.concat([prefix, ...encode(sample(n))]));
    const messages = Array.from({ length: count / DISTINCT_MESSAGES }, () => distinct).flat();
    const title = `${count.toLocaleString("en")} ${format} messages, ${name}`;
    return { title, schema, id, suitsArrow: suitsArrow && format === "Avro", messages };
  };
  const stem = name.replaceAll(" ", "-");
  const type = avsc.Type.forSchema(avro as avsc.Schema);
  const inAvro = dump("Avro", `${stem}-avro.avsc`, JSON.stringify(avro), (value) => [type.toBuffer(value)]);
  if (!body) return [inAvro];

  const text = `syntax = "proto3";\n${body}\n`;
  const message = protobuf.parse(text).root.nestedArray[0] as protobuf.Type;
  const firstMessage = Buffer.of(0);
  return [inAvro, dump("Protobuf", `${stem}.proto`, text, (value) => [firstMessage, message.encode(value).finish()])];
}

function lengthPrefixed(messages: readonly Buffer[]): Buffer {
  return Buffer.concat(messages.flatMap((message) => [Buffer.of(0, 0, message.length >> 8, message.length), message]));
}

function assertSameOutput(commands: readonly Command[]): void {
  let first: Buffer | undefined;
  for (const command of commands) {
    const printed = captureOutput(command);
    // Arrow writes a whole double as 12.0.
    const output =
      command.name === "arrow-avro" ? Buffer.from(printed.toString().replace(/(?<=":\d+)\.0(?=[,}])/g, "")) : printed;
    first ??= output;
    assert(output.length > 0 && output.equals(first), `${command.name} prints something else.`);
  }
}
