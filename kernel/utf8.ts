// Checks UTF-8 by table 3-7 of the Unicode standard, 16 bytes at a time. Each byte is judged by the three before it.

export function isUtf8(start: i32, end: i32): bool {
  const positions = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  let errors = i8x16.splat(0);
  let before = i8x16.splat(0);
  // The bytes from `end` on count as zeros. At least one of them is looked at, which finds a sequence that is cut short.
  for (let at = start; at <= end; at += 16) {
    const bytes = v128.and(v128.load(at), i8x16.lt_s(positions, i8x16.splat(i8(min(end - at, 16)))));
    const back1 = i8x16.shuffle(before, bytes, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30);
    const back2 = i8x16.shuffle(before, bytes, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29);
    const back3 = i8x16.shuffle(before, bytes, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28);
    const mustContinue = v128.or(isAtLeast(back1, 0xc0), v128.or(isAtLeast(back2, 0xe0), isAtLeast(back3, 0xf0)));
    const continues = isContinuationBelow(bytes, 0xc0);
    const isNoLead = v128.or(isEqual(v128.or(bytes, i8x16.splat(1)), 0xc1), isAtLeast(bytes, 0xf5));
    errors = v128.or(errors, v128.or(v128.xor(mustContinue, continues), isNoLead));
    errors = v128.or(errors, findBadSecondBytes(back1, bytes));
    before = bytes;
  }
  return !v128.any_true(errors);
}

/** Four leads allow only some second bytes, which rules out overlong forms, surrogates and what is beyond U+10FFFF. */
function findBadSecondBytes(leads: v128, bytes: v128): v128 {
  const ofThree = v128.bitselect(isEqual(leads, 0xe0), isEqual(leads, 0xed), isContinuationBelow(bytes, 0xa0));
  const ofFour = v128.bitselect(isEqual(leads, 0xf0), isEqual(leads, 0xf4), isContinuationBelow(bytes, 0x90));
  return v128.or(ofThree, ofFour);
}

/** Continuation bytes start at 80, which is the lowest as a signed byte. */
function isContinuationBelow(bytes: v128, limit: i32): v128 {
  return i8x16.lt_s(bytes, i8x16.splat(i8(limit)));
}

function isAtLeast(bytes: v128, lowest: i32): v128 {
  return i8x16.ge_u(bytes, i8x16.splat(i8(lowest)));
}

function isEqual(bytes: v128, value: i32): v128 {
  return i8x16.eq(bytes, i8x16.splat(i8(value)));
}
