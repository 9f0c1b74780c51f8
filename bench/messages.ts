/** One kind of message. Samples are in the form that avsc and protobufjs take, and no field has Protobuf's default. */
export interface Workload {
  readonly name: string;
  readonly count: number;
  readonly avro: object;
  readonly protobuf?: string;
  /** Arrow has no recursive types, and prints times and decimals in other forms. */
  readonly suitsArrow?: boolean;
  sample(n: number): object;
}

const record = (name: string, fields: Record<string, unknown>): object => ({
  type: "record",
  name,
  fields: Object.entries(fields).map(([name, type]) => ({ name, type })),
});
const listOf = (items: unknown): object => ({ type: "array", items });
const times = <T>(count: number, make: (n: number) => T): T[] => Array.from({ length: count }, (_, n) => make(n));
/** A number from 1 to `most`, by Knuth's multiplicative hash of `n`, so that every run has the same values. */
const pseudoRandom = (most: number, n: number): number => 1 + ((Math.imul(n + 1, 2654435761) >>> 8) % most);

const WORDS = 'the parcel was left at a neighbour\'s door café "twice" and 配達 never came back until Tuesday'.split(
  " ",
);
const prose = (words: number, n: number): string =>
  times(words, (i) => WORDS[pseudoRandom(WORDS.length, n * i) - 1]).join(" ");
const tree = (depth: number, n: number): object => ({
  weight: pseudoRandom(999, n + depth),
  below: depth === 0 ? [] : times(depth % 4 === 0 ? 2 : 1, (i) => tree(depth - 1, n + i)),
});
const AMOUNT = { type: "bytes", logicalType: "decimal", precision: 18, scale: 4 };
const INSTANT = { type: "long", logicalType: "timestamp-millis" };
const amount = (n: number): Buffer =>
  Buffer.from(
    pseudoRandom(2 ** 24, n)
      .toString(16)
      .padStart(8, "0"),
    "hex",
  );

export const TRIPS: Workload = {
  name: "mixed",
  count: 500_000,
  suitsArrow: true,
  avro: record("Trip", {
    id: "long",
    rider: "string",
    km: "double",
    paid: "boolean",
    stops: listOf(record("Stop", { code: "string", minutes: "int" })),
  }),
  protobuf: `message Trip { int64 id = 1; string rider = 2; double km = 3; bool paid = 4; repeated Stop stops = 5; }
    message Stop { string code = 1; int32 minutes = 2; }`,
  sample: (n) => ({
    id: 7e11 + n,
    rider: `rider-${pseudoRandom(9e5, n)}`,
    km: pseudoRandom(9e4, n) / 100,
    paid: true,
    stops: times(pseudoRandom(5, n), (i) => ({
      code: `S${pseudoRandom(9999, n + i)}`,
      minutes: pseudoRandom(90, n * i),
    })),
  }),
};

export const OTHER_WORKLOADS: readonly Workload[] = [
  {
    name: "strings",
    count: 150_000,
    suitsArrow: true,
    avro: record("Review", { title: "string", body: "string", tags: listOf("string") }),
    protobuf: "message Review { string title = 1; string body = 2; repeated string tags = 3; }",
    sample: (n) => ({ title: prose(8, n), body: prose(150, n), tags: times(6, (i) => prose(2, n + i)) }),
  },
  {
    name: "nested",
    count: 100_000,
    avro: record("Node", { weight: "int", below: listOf("Node") }),
    protobuf: "message Node { int32 weight = 1; repeated Node below = 2; }",
    sample: (n) => tree(12, n),
  },
  {
    name: "times and decimals",
    count: 300_000,
    avro: record("Trade", {
      placed: INSTANT,
      filled: INSTANT,
      settled: INSTANT,
      bid: AMOUNT,
      ask: AMOUNT,
      fee: AMOUNT,
    }),
    sample: (n) => ({
      ...Object.fromEntries(
        ["placed", "filled", "settled"].map((name, i) => [name, 1.7e12 + 997 * pseudoRandom(9e6, n + i)]),
      ),
      ...Object.fromEntries(["bid", "ask", "fee"].map((name, i) => [name, amount(n + i)])),
    }),
  },
];
