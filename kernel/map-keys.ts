// Finds a key that a Protobuf map has twice. The hashes of the open maps' keys lie on a stack, each map's after a zero.
import { KEYS, KEYS_END } from "../src/formats/shared/kernel/memory-map";

/** The search is linear, so the transcoder is faster for a larger map. */
const MAX_KEYS = 256;

let top = KEYS;

export function closeAllMaps(): void {
  top = KEYS;
}

/** Returns false if there is no room. */
export function openMap(): bool {
  return push(0);
}

/** Returns false if the map has a key with the same hash, or is too large. The hash is the transcoder's: FNV-1a. */
export function addKey(start: i32, end: i32): bool {
  let hash: i32 = 0x811c9dc5;
  for (let at = start; at < end; at++) hash = (hash ^ load<u8>(at)) * 0x01000193;
  let at = top - 4;
  while (load<i32>(at) !== 0 && load<i32>(at) !== hash) at -= 4;
  return load<i32>(at) !== hash && top - at <= 4 * MAX_KEYS && push(hash);
}

export function closeMap(): void {
  do top -= 4;
  while (load<i32>(top) !== 0);
}

function push(value: i32): bool {
  if (top === KEYS_END) return false;
  store<i32>(top, value);
  top += 4;
  return true;
}
