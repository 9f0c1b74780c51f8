/** What is known of the objects at one place. */
interface Objects {
  readonly counts: { readonly object: number };
  readonly members: ReadonlyMap<string, { readonly count: number; readonly kinds: readonly string[] }>;
}

/** Numbers, UUIDs, dates and addresses. Nobody names a field so. */
const PLAINLY_DATA = /^(-?\d+|[\da-f]{8}-[\da-f-]{27}|\d{4}-\d\d(-\d\d.*)?|[^@\s]+@\S+)$/i;
/** `sku-1042` is data, but a few such keys may be fields: `p50`, `p99`. */
const NUMBERED = /^[a-z]+[-_:]?\d{2,}$/i;

/** Whether objects are maps: their keys look like data, or each has few of many keys, with values of one kind. */
export function areKeysData({ counts, members }: Objects): boolean {
  const [keys, values] = [[...members.keys()], [...members.values()]];
  if (keys.length > 0 && keys.every((key) => PLAINLY_DATA.test(key))) return true;
  const areAlike = new Set(values.flatMap(({ kinds }) => kinds)).size <= 1;
  const share = values.reduce((sum, { count }) => sum + count, 0) / counts.object / keys.length;
  if (areAlike && keys.length >= 8 && share <= 0.5 && keys.every((key) => NUMBERED.test(key))) return true;
  return share <= 0.2 && keys.length >= (areAlike ? 20 : 200);
}
