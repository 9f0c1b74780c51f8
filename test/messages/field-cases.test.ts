import { describe, expect, it } from "vitest";
import { field, record } from "../support/schemas.js";
import { decoded, H, hex, lengthPrefixed, PACKING, stored } from "./support.js";

const DECIMAL = { type: "bytes", logicalType: "decimal", precision: 9, scale: 2 };
const NOTE_AND_N = record("Crate", field("note", ["null", "string"]), field("n", "int"));
const one = (schema, bytes, options = {}) => decoded(hex(bytes), { schemas: [stored(schema)], ...options });

describe("messages that other tools get wrong", () => {
  it.each([
    ["a long past 2^53", "long", "82 80 80 80 80 80 80 20", "9007199254740993"],
    ["the least long", "long", "ff ff ff ff ff ff ff ff ff 01", "-9223372036854775808"],
    ["a negative decimal", { ...record("R", field("d", DECIMAL)) }, "04 fb 2e", '{"d":"-12.34"}'],
    ["a decimal with a leading zero byte", ["null", DECIMAL], "02 04 00 80", '"1.28"'],
    ["a decimal by itself, which has no length", DECIMAL, "fb 2e", '"-12.34"'],
    ["bytes by themselves, which have no length", "bytes", "ca fe", '"yv4="'],
    [
      "a default that is not of the first branch",
      record("Crate", field("note", ["null", "string"], { default: "none" })),
      "00",
      '{"note":null}',
    ],
    ["a hyphen in a namespace", { ...record("Crate", field("n", "int")), namespace: "cold-store.v1" }, "0e", '{"n":7}'],
    ["the first message", PACKING, "00 0a 01 41", '{"tag":"A"}'],
    ["the first message, not shortened", PACKING, "02 00 0a 01 41", '{"tag":"A"}'],
    ["the second message", PACKING, "02 02 08 07", '{"kg":7}'],
    ["a nested message", PACKING, "04 02 00 08 01", '{"open":true}'],
    ["a message that really ends in 0a", PACKING, "02 02 08 0a", '{"kg":10}'],
  ])("decodes %s", async (_, schema, body, line) => {
    expect(await one(schema, H + body)).toMatchObject({ lines: [line], reasons: [], notes: [] });
  });

  it.each([
    ["missing", "0a 01 41", /seem to be missing/, "Pallet", '{"tag":"A"}'],
    ["plain varints", "01 01 08 07", /plain varints for Crate/, "Crate", '{"kg":7}'],
    ["reversed", "04 00 02 08 01", /reversed.*Crate\.Lid/, "Lid", '{"open":true}'],
  ])(
    "names indexes that are %s, and reads the message once its type is given",
    async (_, body, cause, message, line) => {
      const { lines, reasons } = await one(PACKING, H + body);
      expect(lines).toEqual([]);
      expect(reasons).toEqual([expect.stringMatching(cause)]);
      expect(reasons[0]).toContain("--message: Pallet, Crate or Crate.Lid.");
      expect((await one(PACKING, H + body, { message })).lines).toEqual([line]);
    },
  );

  it.each([
    [PACKING, "02 02 08 07 0a", '{"kg":7}'],
    [PACKING, "02 02 08 07 0d 0a", '{"kg":7}'],
    ["int", "0e 0a", "7"],
  ])("tells of a stray newline", async (schema, body, line) => {
    expect(await one(schema, H + body)).toMatchObject({
      lines: [line],
      reasons: [],
      notes: [expect.stringContaining("newline")],
    });
  });

  it("goes on after a tombstone and a message that is shorter than a prefix", async () => {
    const { lines, failures } = await decoded(lengthPrefixed(hex(`${H}02`), null, hex("000001"), hex(`${H}04`)), {
      schemas: [stored("int")],
    });
    expect(lines).toEqual(["1", "null", "2"]);
    expect(failures).toMatchObject([
      { position: { message: 3 }, reason: expect.stringContaining("3 bytes, less than the 5-byte prefix") },
    ]);
  });

  it("keeps the length of bytes that have no framing", async () => {
    const { lines } = await decoded(hex("04 ca fe"), {
      files: { "b.avsc": '"bytes"' },
      schema: "b.avsc",
      framing: "none",
    });
    expect(lines).toEqual(['"yv4="']);
  });

  it.each(["none", "auto"])("does not take a leading null for the magic byte, with --framing %s", async (framing) => {
    const { lines } = await decoded(hex("00 0e"), { files: { "c.avsc": NOTE_AND_N }, schema: "c.avsc", framing });
    expect(lines).toEqual(['{"note":null,"n":7}']);
  });
});
