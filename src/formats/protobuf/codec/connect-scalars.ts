import { type ConnectType, isTemporal } from "../../shared/connect-types.js";
import { createTemporalWriter, parseTemporal } from "../../shared/wire/temporal.js";
import { type ConnectForm, toStringNode } from "./connect-form.js";
import type { CodecScalar } from "./scalars.js";

/** For a date or a time that is a count in an `int32` or an `int64`, as Debezium's are. */
export function createScalarForm({ name }: CodecScalar, type: ConnectType): ConnectForm | undefined {
  if (!isTemporal(type) || (name !== "int32" && name !== "int64")) return undefined;
  const write = createTemporalWriter(type);
  return {
    print(from, out) {
      from.varint();
      if (name === "int32") from.high = from.low >> 31;
      write(from, out);
      return true;
    },
    toRaw(value) {
      const isRaw = value.kind === "string" && /^-?\d+$/.test(value.value);
      return isRaw ? value : toStringNode(value, `${parseTemporal(value, type)}`);
    },
  };
}
