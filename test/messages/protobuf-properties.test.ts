import { expect, it } from "vitest";
import { samples } from "./protobuf-samples.js";

it("prints what protobufjs reads", async () => {
  for await (const { read, written, theirs } of samples(1)) {
    for (const bytes of written) expect(JSON.parse(read(bytes).json)).toEqual(theirs(bytes));
  }
});

it("merges two messages that are joined, as protobufjs does", async () => {
  for await (const { read, written, theirs } of samples(2)) {
    for (const [index, bytes] of written.entries()) {
      const joined = Buffer.concat([bytes, written.at(index - 1), bytes.subarray(0, index % 2 ? 0 : undefined)]);
      const { json } = read(joined);
      expect(JSON.parse(json)).toEqual(theirs(joined));
      // A repeated key would make the text longer than that of the parsed value.
      expect(json.length).toBe(JSON.stringify(JSON.parse(json)).length);
    }
  }
});

it("encodes what it prints to bytes that protobufjs reads as the same message", async () => {
  for await (const { read, write, written, theirs } of samples(3)) {
    for (const bytes of written) {
      const again = write(read(bytes).json);
      expect(theirs(again)).toEqual(theirs(bytes));
      expect(write(read(again).json)).toEqual(again);
    }
  }
});

it("gives JSON or a fault for any truncation or corruption", async () => {
  let faults = 0;
  for await (const { read, written } of samples(4)) {
    for (const bytes of written.slice(0, 2)) {
      for (let at = 0; at < Math.min(bytes.length, 60); at++) {
        const changed = [0xff, 0x0b, bytes[at] ^ 1, bytes[at] ^ 8].map((byte) =>
          Buffer.from(bytes).fill(byte, at, at + 1),
        );
        for (const { json, fault } of [bytes.subarray(0, at), ...changed].map(read)) {
          if (fault) faults++;
          else JSON.parse(json);
        }
      }
    }
  }
  expect(faults).toBeGreaterThan(1000);
});
