// Each of the kernel's printers against the transcoder. `isPrintedByKernel` fails if the two differ.
import { isUtf8 } from "node:buffer";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { toUnscaledBytes } from "../../../src/formats/shared/wire/decimals.js";
import { bodyOf, hex, sized, zigzag } from "../support.js";

const sample = (arbitrary, numRuns = 5000) => fc.sample(fc.noBias(arbitrary), { seed: 1, numRuns });
const range = (length) => Array.from({ length }, (_, index) => index);
const around = (...edges) => edges.flatMap((edge) => [-1n, 0n, 1n].map((step) => BigInt(edge) + step));
const ofEverySize = (bits) =>
  sample(
    fc.integer({ min: 0, max: bits - 1 }).chain((size) => fc.bigInt(-(2n ** BigInt(size)), 2n ** BigInt(size) - 1n)),
  );
const POWERS = around(
  ...range(39).flatMap((n) => [10n ** BigInt(n), -(10n ** BigInt(n))]),
  ...range(128).flatMap((n) => [2n ** BigInt(n), -(2n ** BigInt(n))]),
);
const integers = (bits) => [...ofEverySize(bits), ...POWERS.filter((n) => n === BigInt.asIntN(bits, n))];

/** The kernel must print just the values for which `isCommon` holds. */
async function expectPrinted(schema, values, encode, isCommon = () => true, options = {}) {
  const { isPrintedByKernel } = await bodyOf("avro", schema, options);
  expect(values.filter((value) => isPrintedByKernel(encode(value)) !== isCommon(value))).toEqual([]);
}

describe("numbers", () => {
  it("longs", () => expectPrinted("long", [...integers(64), ...range(20_000)], zigzag));

  it("ints, up to their range", () => expectPrinted("int", integers(64), zigzag, (n) => n === BigInt.asIntN(32, n)));

  it.each(["float", "double"])("longs that are read as a %s", (reader) =>
    expectPrinted("long", integers(64), zigzag, undefined, { reader }),
  );

  const decimals = range(18).flatMap((digits) =>
    sample(
      fc.tuple(fc.bigInt(-(10n ** BigInt(digits)), 10n ** BigInt(digits)), fc.integer({ min: -24, max: 8 })),
      1500,
    ),
  );
  const reals = [
    ...decimals.map(([digits, exponent]) => Number(`${digits}e${exponent}`)),
    ...POWERS.flatMap((n) => [Number(n), 1 / Number(n)]),
    ...sample(fc.double()),
    ...[0, -0, Number.NaN, Infinity, -Infinity, 1e-6, 9.99999e-7, 1e21],
  ];
  it("doubles", () => expectPrinted("double", reals, (value) => Buffer.from(Float64Array.of(value).buffer)));

  it.each(["float", "double"])("floats that are read as a %s", (reader) =>
    expectPrinted("float", reals, (value) => Buffer.from(Float32Array.of(value).buffer), undefined, { reader }),
  );

  it.each([0, 1, 7, 16, 17, 38, 46])("decimals of up to 16 bytes with the scale %i", (scale) =>
    expectPrinted(
      { type: "bytes", logicalType: "decimal", precision: 50, scale },
      [Buffer.of(), ...integers(130).flatMap((n) => [toUnscaledBytes(n), toUnscaledBytes(n, 16)])],
      sized,
      ({ length }) => length <= 16,
    ),
  );

  it("a varint only in its shortest form, and within 64 bits", () =>
    expectPrinted(
      "long",
      [
        "8000",
        "818000",
        `${"80".repeat(8)}00`,
        `${"ff".repeat(9)}00`,
        `${"ff".repeat(9)}02`,
        `${"ff".repeat(10)}01`,
        "80",
        "",
      ],
      hex,
      () => false,
    ));
});

describe("dates and times", () => {
  const [FIRST_DAY, DAY_AFTER_LAST] = [-719_162n, 2_932_897n];
  const isCalendarDay = (day) => day >= FIRST_DAY && day < DAY_AFTER_LAST;

  it("dates in the years 1 to 9999", () => {
    const days = [...around(FIRST_DAY, DAY_AFTER_LAST), ...integers(32), ...range(146_097).map(BigInt)];
    return expectPrinted({ type: "int", logicalType: "date" }, days, zigzag, isCalendarDay);
  });

  it.each([
    ["timestamp-millis", 3n],
    ["timestamp-micros", 6n],
    ["timestamp-nanos", 9n],
    ["local-timestamp-millis", 3n],
  ])("%s in those years", (logicalType, decimals) => {
    const day = 86_400n * 10n ** decimals;
    const counts = [...around(FIRST_DAY * day, DAY_AFTER_LAST * day, day, -day), ...integers(64)];
    const isCommon = (count) => count >= FIRST_DAY * day && count < DAY_AFTER_LAST * day;
    return expectPrinted(
      { type: "long", logicalType },
      counts.filter((n) => n === BigInt.asIntN(64, n)),
      zigzag,
      isCommon,
    );
  });

  it.each([
    ["time-millis", "int", 86_400_000n],
    ["time-micros", "long", 86_400_000_000n],
  ])("%s within a day", (logicalType, type, day) =>
    expectPrinted(
      { type, logicalType },
      [...around(day), ...integers(40)],
      zigzag,
      (count) => count >= 0 && count < day,
    ),
  );

  it.each([
    [
      "Timestamp",
      (seconds, nanos) => nanos >= 0 && seconds >= FIRST_DAY * 86_400n && seconds < DAY_AFTER_LAST * 86_400n,
    ],
    ["Duration", (seconds, nanos) => seconds * nanos >= 0 && seconds ** 2n <= 315_576_000_000n ** 2n],
  ])("Protobuf's %s within its range", async (name, isValid) => {
    const schema = `syntax = "proto3"; package google.protobuf; message ${name} { int64 seconds = 1; int32 nanos = 2; }`;
    const { write, isPrintedByKernel } = await bodyOf(
      "protobuf",
      'syntax = "proto3"; message Root { int64 s = 1; int32 n = 2; }',
    );
    const wellKnown = await bodyOf("protobuf", schema, { message: name });
    const edges = around(FIRST_DAY * 86_400n, DAY_AFTER_LAST * 86_400n, 315_576_000_000n, -315_576_000_000n, 0);
    for (const seconds of [...edges, -(2n ** 63n), ...integers(64).slice(0, 200)]) {
      for (const nanos of [0n, 1n, -1n, 5000n, -7_000_000n, 120_000_000n, 999_999_999n, 10n ** 9n, -(2n ** 31n)]) {
        const bytes = write(`{"s":"${seconds}","n":${nanos}}`);
        expect(isPrintedByKernel(bytes)).toBe(true);
        expect(wellKnown.isPrintedByKernel(bytes)).toBe(isValid(seconds, nanos) && nanos ** 2n < 10n ** 18n);
      }
    }
  });
});

describe("text and bytes", () => {
  const padded = (before, middle, after) =>
    Buffer.from([...Array(before).fill(0x61), ...middle, ...Array(after).fill(0x62)]);

  it("each byte at each place of a string", () => {
    const strings = range(256).flatMap((byte) =>
      range(36).flatMap((at) => [0, 1, 17].map((after) => padded(at, [byte], after))),
    );
    return expectPrinted("string", strings, sized, isUtf8);
  });

  it("exactly the sequences that are UTF-8, also across the 16 bytes that are checked at once", () => {
    const EDGES = [0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0, 0xc2];
    const tails = [[], [0x80], [0xbf, 0x80], [0x41], [0x80, 0xc3], [0x80, 0x80, 0x80]];
    const sequences = range(128).flatMap((lead) =>
      EDGES.flatMap((second) => tails.map((tail) => [0x80 + lead, second, ...tail])),
    );
    const strings = sequences.flatMap((sequence) =>
      [0, 12, 13, 14, 15].flatMap((at) => [0, 1].map((after) => padded(at, sequence, after))),
    );
    return expectPrinted("string", strings, sized, isUtf8);
  });

  it("strings that mix escapes and other scripts", () => {
    const unit = fc.constantFrom(...'aaaa "\\\n\0\x1f\x7fé配😀');
    return expectPrinted(
      "string",
      sample(fc.string({ unit, maxLength: 90, size: "max" })).map((text) => Buffer.from(text)),
      sized,
    );
  });

  it("base64", () => expectPrinted("bytes", sample(fc.uint8Array({ maxLength: 40, size: "max" })), sized));

  it("UUIDs", () =>
    expectPrinted(
      { type: "fixed", name: "Id", size: 16, logicalType: "uuid" },
      sample(fc.uint8Array({ minLength: 16, maxLength: 16 })),
      Buffer.from,
    ));

  it.each([
    ["string", 0x61, 1_000_000, 1_100_000],
    ["string", 0x01, 170_000, 180_000],
    ["bytes", 0x61, 780_000, 790_000],
  ])("a %s of the byte %i as long as the input and the output fit in its memory", (schema, byte, fits, tooLong) =>
    expectPrinted(
      schema,
      [fits, tooLong],
      (length) => sized(Buffer.alloc(length, byte)),
      (length) => length === fits,
    ),
  );
});
