import { findMeanings } from "./meanings.js";
import type { Site } from "./site.js";
import type { NumberType } from "./times.js";

/** How far from a bound a number may lie, if the numbers that its name suggests are beyond that bound. */
const NEAR = 1000;

/** An integer that suits the site's name, or else one within the bounds. Both are included, and `min <= max`. */
export function drawInteger(site: Site, min: bigint, max: bigint): bigint {
  const typical = BigInt(Math.round(drawTypical(site, { max: Number(max), isWhole: true })));
  if (typical >= min && typical <= max) return typical;
  const distance = BigInt(
    site.random.integer(0, Math.floor(findReach(Number(max - min), Number(typical < min ? min : max), typical > max))),
  );
  return typical < min ? min + distance : max - distance;
}

/** The same for a real number, with few decimals. The bounds may be infinite, and are avoided in case they are exclusive. */
export function drawReal(site: Site, min = -Infinity, max = Infinity): number {
  const typical = drawTypical(site, { max, isWhole: false });
  if (typical > min && typical < max) return typical;
  const distance = site.random.fraction() * findReach(max - min, typical <= min ? min : max, typical > min);
  const exact = typical <= min ? min + distance : max - distance;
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

/**
 * How far to go from a bound. Beside a huge one, a fixed distance would be lost in rounding. Down from a positive one it
 * stops at zero, since few fields are negative.
 */
function findReach(width: number, bound: number, isUpper: boolean): number {
  return Math.min(width, Math.max(NEAR, Math.abs(bound) / 1e6), isUpper && bound > 0 ? bound : Infinity);
}

function drawTypical(site: Site, type: NumberType): number {
  const draw = findMeanings(site).find(({ number }) => number)?.number;
  if (draw) return draw(site, type);
  return site.random.skewed(0, type.max > 0 ? Math.min(type.max, 1000) : 1000, 2);
}
