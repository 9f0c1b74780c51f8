import fc from "fast-check";
import { SchemaproofError } from "../../src/text/errors.js";

export const SEED = Number(process.env.FUZZ_SEED ?? 1);
export const SCALE = Number(process.env.FUZZ_SCALE ?? 1);

const NUMBERS = "00 01 02 0a 7f 80 ff 0000 7fffffff 80000000 ffffffff feffffff0f ffffffffffffffffff01 c301 eda080";
/** Bytes at the edges of what varints, lengths and UTF-8 allow. */
export const NUMBER_TOKENS = NUMBERS.split(" ").map((text) => Buffer.from(text, "hex"));

const place = fc.noBias(fc.nat(2 ** 24));
const EDITS = {
  cut: (bytes, at) => bytes.subarray(0, at),
  remove: (bytes, at, { length }) => spliced(bytes, at, length, []),
  repeat: (bytes, at, { from, length }) =>
    spliced(bytes, at, 0, bytes.subarray(from % (bytes.length + 1)).subarray(0, length)),
  flip: (bytes, at, { from }) => spliced(bytes, at, 1, [bytes[at] ^ (1 << (from % 8))]),
  insert: (bytes, at, { token }) => spliced(bytes, at, 0, token),
  overwrite: (bytes, at, { token }) => spliced(bytes, at, Buffer.from(token).length, token),
  // Most edits of bytes end in a syntax error. These two keep the syntax, and so reach what lies behind it.
  reword: (bytes, _, { from, token }) => reworded(bytes, from, () => token),
  confuse: (bytes, at, { from }) => reworded(bytes, from, (words) => words[at % words.length][0]),
};

function reworded(bytes, index, pick) {
  const words = [...bytes.toString("latin1").matchAll(/"[^"\n]*"|[\w.]+/g)];
  const word = words[index % words.length];
  return word ? spliced(bytes, word.index, word[0].length, pick(words)) : bytes;
}

const spliced = (bytes, at, length, piece) =>
  Buffer.concat([bytes.subarray(0, at), Buffer.from(piece), bytes.subarray(at + length)]);

/** Tries `test` on seeds with a few edits each. A find is shrunk, and reported with its input. */
export async function fuzz({ seeds, tokens, runs, edits = Object.keys(EDITS) }, test) {
  const edit = fc.record({
    kind: fc.constantFrom(...edits),
    at: place,
    from: place,
    length: fc.integer({ min: 1, max: 40 }),
    token: fc.constantFrom(...tokens),
  });
  const trial = async (index, changes) => {
    const seed = seeds[index % seeds.length];
    const bytes = changes.reduce((sum, each) => EDITS[each.kind](sum, each.at % (sum.length + 1), each), seed.bytes);
    try {
      await test(bytes, seed);
    } catch (error) {
      throw new Error(`${seed.name} as ${JSON.stringify(bytes.toString("latin1"))}`, { cause: error });
    }
  };
  const property = fc.asyncProperty(place, fc.array(edit, { minLength: 1, maxLength: 3 }), trial);
  await fc.assert(property, { seed: SEED, numRuns: runs * SCALE });
}

/** The result, or `undefined` for a refusal that is meant for users. */
export async function unlessRefused(work) {
  try {
    return await work();
  } catch (error) {
    if (error instanceof SchemaproofError) return undefined;
    throw error;
  }
}
