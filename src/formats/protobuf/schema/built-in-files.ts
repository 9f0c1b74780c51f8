import { fromProtobufjs } from "./protobufjs-files.generated.js";

const file = (packageName: string, body: string): string => `syntax = "proto3"; package ${packageName}; ${body}`;
const googleProtobuf = (body: string): string => file("google.protobuf", body);
const googleType = (body: string): string => file("google.type", body);

/** Turns a comma-separated list of members into declarations that are numbered in order, starting at `from`. */
const numbered = (from: number, members: string): string =>
  members
    .split(", ")
    .map((member, index) => `${member} = ${from + index};`)
    .join(" ");
const message = (name: string, fields: string, rest = ""): string =>
  `message ${name} { ${numbered(1, fields)} ${rest} }`;
const enumType = (name: string, constants: string): string => `enum ${name} { ${numbered(0, constants)} }`;

const WRAPPER_SCALARS = {
  Double: "double",
  Float: "float",
  Int64: "int64",
  UInt64: "uint64",
  Int32: "int32",
  UInt32: "uint32",
  Bool: "bool",
  String: "string",
  Bytes: "bytes",
};

/** The files that the registry supplies without a reference, by import path. */
const FILES: Readonly<Record<string, () => string>> = {
  "google/protobuf/any.proto": () => googleProtobuf(message("Any", "string type_url, bytes value")),
  "google/protobuf/api.proto": () => fromProtobufjs.api,
  "google/protobuf/descriptor.proto": () => fromProtobufjs.descriptor,
  "google/protobuf/duration.proto": () => googleProtobuf(message("Duration", "int64 seconds, int32 nanos")),
  "google/protobuf/empty.proto": () => googleProtobuf("message Empty {}"),
  "google/protobuf/field_mask.proto": () => googleProtobuf(message("FieldMask", "repeated string paths")),
  "google/protobuf/source_context.proto": () => fromProtobufjs.source_context,
  "google/protobuf/struct.proto": () =>
    googleProtobuf(`
      message Struct { map<string, Value> fields = 1; }
      message Value { oneof kind { ${numbered(1, "NullValue null_value, double number_value, string string_value, bool bool_value, Struct struct_value, ListValue list_value")} } }
      ${enumType("NullValue", "NULL_VALUE")}
      ${message("ListValue", "repeated Value values")}`),
  "google/protobuf/timestamp.proto": () => googleProtobuf(message("Timestamp", "int64 seconds, int32 nanos")),
  "google/protobuf/type.proto": () => fromProtobufjs.type,
  "google/protobuf/wrappers.proto": () =>
    googleProtobuf(
      Object.entries(WRAPPER_SCALARS)
        .map(([name, scalar]) => message(`${name}Value`, `${scalar} value`))
        .join(" "),
    ),

  "google/type/calendar_period.proto": () =>
    googleType(
      enumType("CalendarPeriod", "CALENDAR_PERIOD_UNSPECIFIED, DAY, WEEK, FORTNIGHT, MONTH, QUARTER, HALF, YEAR"),
    ),
  "google/type/color.proto": () =>
    googleType(message("Color", "float red, float green, float blue, google.protobuf.FloatValue alpha")),
  "google/type/date.proto": () => googleType(message("Date", "int32 year, int32 month, int32 day")),
  "google/type/datetime.proto": () =>
    googleType(`
      ${message("DateTime", "int32 year, int32 month, int32 day, int32 hours, int32 minutes, int32 seconds, int32 nanos", `oneof time_offset { ${numbered(8, "google.protobuf.Duration utc_offset, TimeZone time_zone")} }`)}
      ${message("TimeZone", "string id, string version")}`),
  "google/type/dayofweek.proto": () =>
    googleType(
      enumType("DayOfWeek", "DAY_OF_WEEK_UNSPECIFIED, MONDAY, TUESDAY, WEDNESDAY, THURSDAY, FRIDAY, SATURDAY, SUNDAY"),
    ),
  "google/type/decimal.proto": () => googleType(message("Decimal", "string value")),
  "google/type/expr.proto": () =>
    googleType(message("Expr", "string expression, string title, string description, string location")),
  "google/type/fraction.proto": () => googleType(message("Fraction", "int64 numerator, int64 denominator")),
  "google/type/interval.proto": () =>
    googleType(message("Interval", "google.protobuf.Timestamp start_time, google.protobuf.Timestamp end_time")),
  "google/type/latlng.proto": () => googleType(message("LatLng", "double latitude, double longitude")),
  "google/type/money.proto": () => googleType(message("Money", "string currency_code, int64 units, int32 nanos")),
  "google/type/month.proto": () =>
    googleType(
      enumType(
        "Month",
        "MONTH_UNSPECIFIED, JANUARY, FEBRUARY, MARCH, APRIL, MAY, JUNE, JULY, AUGUST, SEPTEMBER, OCTOBER, NOVEMBER, DECEMBER",
      ),
    ),
  "google/type/phone_number.proto": () =>
    googleType(`message PhoneNumber {
      ${message("ShortCode", "string region_code, string number")}
      oneof kind { ${numbered(1, "string e164_number, ShortCode short_code")} }
      string extension = 3;
    }`),
  "google/type/postal_address.proto": () =>
    googleType(
      message(
        "PostalAddress",
        "int32 revision, string region_code, string language_code, string postal_code, string sorting_code, string administrative_area, string locality, string sublocality, repeated string address_lines, repeated string recipients, string organization",
      ),
    ),
  "google/type/quaternion.proto": () => googleType(message("Quaternion", "double x, double y, double z, double w")),
  "google/type/timeofday.proto": () =>
    googleType(message("TimeOfDay", "int32 hours, int32 minutes, int32 seconds, int32 nanos")),

  "confluent/meta.proto": () =>
    file("confluent", "message Meta { string doc = 1; map<string, string> params = 2; repeated string tags = 3; }"),
  "confluent/type/decimal.proto": () =>
    file("confluent.type", message("Decimal", "bytes value, uint32 precision, int32 scale")),
  "confluent/type/variant.proto": () => file("confluent.type", message("Variant", "bytes metadata, bytes value")),
};

export function isBuiltInImport(path: string): boolean {
  return Object.hasOwn(FILES, path);
}

/** The files that come with protoc and declare a language's features, such as `cpp_features.proto`. */
export function isFeatureFile(path: string): boolean {
  return /^google\/protobuf\/\w+_features\.proto$/.test(path);
}

/** The import path and the text of each built-in file. */
export function builtInFiles(): [path: string, text: string][] {
  return Object.entries(FILES).map(([path, text]) => [path, text()]);
}
