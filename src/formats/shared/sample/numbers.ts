import { findMeanings } from "./meanings.js";
import type { Site } from "./site.js";
import type { NumberType } from "./times.js";

/** How far from a bound a number may lie, if the numbers that its name suggests are beyond that bound. */
const NEAR = 1000;

/** An integer that suits the site's name, or else one within the bounds. Both are included, and `min <= max`. */
export function drawInteger(site: Site, min: bigint, max: bigint): bigint {
  const typical = BigInt(Math.round(drawTypical(site, { max: Number(max), isWhole: true })));
  if (typical >= min && typical <= max) return typical;
  const distance = BigInt(site.random.integer(0, findReach(Number(max - min), typical > max ? Number(max) : 0)));
  return typical < min ? min + distance : max - distance;
}

/** The same for any number. The bounds may be infinite. It has no more decimals than it needs to lie between them. */
export function drawReal(site: Site, min = -Infinity, max = Infinity): number {
  const typical = drawTypical(site, { max, isWhole: false });
  if (typical >= min && typical <= max) return typical;
  const distance = site.random.fraction() * findReach(max - min, typical > max ? max : 0);
  const exact = typical < min ? min + distance : max - distance;
  const roundings = [2, 4, 8].map((decimals) => Number(exact.toFixed(decimals)));
  return roundings.find((each) => each > min && each < max) ?? exact;
}

/** A decimal as its unscaled integer, which has at most `precision` digits. */
export function drawUnscaled(site: Site, precision: number, scale: number): bigint {
  const decimals = Math.min(scale, 6);
  const digits = Math.min(precision - scale + decimals, 15);
  if (digits < 1) return BigInt(site.random.integer(1, 9));
  const limit = Number(`${"9".repeat(digits)}e${-decimals}`);
  const typical = drawTypical(site, { max: limit, isWhole: false });
  const rounded = Math.round(
    (Math.abs(typical) <= limit ? typical : site.random.fraction() * limit) * Number(`1e${decimals}`),
  );
  return BigInt(rounded) * 10n ** BigInt(scale - decimals);
}

/** How far to go from the nearer bound. Down from a positive `ceiling` it stops at zero, since few fields are negative. */
function findReach(width: number, ceiling: number): number {
  return Math.min(width, NEAR, ceiling > 0 ? ceiling : Infinity);
}

function drawTypical(site: Site, type: NumberType): number {
  const draw = findMeanings(site).find(({ number }) => number)?.number;
  if (draw) return draw(site, type);
  return site.random.skewed(0, type.max > 0 ? Math.min(type.max, 1000) : 1000, 2);
}
