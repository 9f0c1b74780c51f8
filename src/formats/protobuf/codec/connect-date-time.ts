// google.type.Date and google.type.TimeOfDay. They can also hold a date without a year, the time 24:00 or a leap
// second, which keep the raw form.
import { NANOS, parseDate, parseTime, writeTime } from "../../shared/wire/calendar.js";
import { unexpectedValue } from "../../shared/wire/json-values.js";
import { QUOTE } from "../../shared/wire/writer.js";
import { type ConnectForm, hasFields, readMembers, toObjectNode } from "./connect-form.js";
import type { MessageType } from "./model.js";

export function createDateForm(type: MessageType): ConnectForm | undefined {
  if (!hasFields(type, { year: "int32", month: "int32", day: "int32" })) return undefined;
  return {
    print(from, out) {
      const { year = 0, month = 0, day = 0 } = readMembers(from, type)?.integers ?? {};
      const text = [`${year}`.padStart(4, "0"), `${month}`.padStart(2, "0"), `${day}`.padStart(2, "0")].join("-");
      if (year === 0 || parseDate(text) === undefined) return false;
      out.ascii(`"${text}"`);
      return true;
    },
    toRaw(value) {
      if (value.kind === "object") return value;
      const text = value.kind === "string" ? value.value : "";
      const [year = 0, month = 0, day = 0] = text.split("-").map(Number);
      if (year === 0 || parseDate(text) === undefined) throw unexpectedValue('a date such as "2026-01-31"', value);
      return toObjectNode(value, { year, month, day });
    },
  };
}

export function createTimeForm(type: MessageType): ConnectForm | undefined {
  if (!hasFields(type, { hours: "int32", minutes: "int32", seconds: "int32", nanos: "int32" })) return undefined;
  return {
    print(from, out) {
      const members = readMembers(from, type);
      const { hours = 0, minutes = 0, seconds = 0, nanos = 0 } = members?.integers ?? {};
      const isInRange =
        Math.min(hours, minutes, seconds, nanos) >= 0 && hours < 24 && minutes < 60 && seconds < 60 && nanos < 1e9;
      if (!members || !isInRange) return false;
      // Connect's times are in milliseconds, but the message has room for more.
      const decimals = nanos % 1e6 === 0 ? 3 : nanos % 1e3 === 0 ? 6 : 9;
      out.byte(QUOTE);
      writeTime(out, hours * 3600 + minutes * 60 + seconds, nanos / 10 ** (9 - decimals), decimals);
      out.byte(QUOTE);
      return true;
    },
    toRaw(value) {
      if (value.kind === "object") return value;
      const count = value.kind === "string" ? parseTime(value.value) : undefined;
      if (count === undefined) throw unexpectedValue('a time such as "13:05:00.250"', value);
      const second = Number(count / NANOS);
      const [hours, minutes] = [Math.floor(second / 3600), Math.floor(second / 60) % 60];
      return toObjectNode(value, { hours, minutes, seconds: second % 60, nanos: Number(count % NANOS) });
    },
  };
}
