/** What has been observed of the objects at one path. */
interface ObjectStats {
  readonly counts: { readonly object: number };
  readonly members: ReadonlyMap<string, { readonly count: number; readonly kinds: readonly string[] }>;
}

/** Numbers, UUIDs, dates and email addresses, which nobody uses as field names. */
const DATA_KEY = /^(-?\d+|[\da-f]{8}-[\da-f-]{27}|\d{4}-\d\d(-\d\d.*)?|[^@\s]+@\S+)$/i;
/** Many keys like `sku-1042` are data, but a few may be fields, such as `p50` and `p99`. */
const NUMBERED_KEY = /^[a-z]+[-_:]?\d{2,}$/i;

/**
 * Decides whether the objects at a path are maps rather than records. They are if all keys look like data, or if there
 * are many keys and each object has only a small share of them. Fewer keys suffice if all values are of one kind.
 */
export function areKeysData({ counts, members }: ObjectStats): boolean {
  const [keys, values] = [[...members.keys()], [...members.values()]];
  if (keys.length > 0 && keys.every((key) => DATA_KEY.test(key))) return true;
  const haveOneKind = new Set(values.flatMap(({ kinds }) => kinds)).size <= 1;
  const averageKeyShare = values.reduce((sum, { count }) => sum + count, 0) / counts.object / keys.length;
  if (haveOneKind && keys.length >= 8 && averageKeyShare <= 0.5 && keys.every((key) => NUMBERED_KEY.test(key)))
    return true;
  return averageKeyShare <= 0.2 && keys.length >= (haveOneKind ? 20 : 200);
}
