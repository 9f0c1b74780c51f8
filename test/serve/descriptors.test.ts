import { execFileSync } from "node:child_process";
import { createRequire } from "node:module";
import { describe, expect, it } from "vitest";
import { reflected } from "../../src/formats/protobuf/schema/descriptor/descriptor-proto.js";
import { Folder } from "../support/folder.js";
import { proto3 } from "../support/schemas.js";
import { served } from "./support.js";

const BUF = createRequire(import.meta.url).resolve("@bufbuild/buf/bin/buf");
const FILE = reflected("FileDescriptorProto");
const PROTOBUF = { schemaType: "PROTOBUF" };

/** What buf compiles a file to, as the Python and Go clients would send it. */
function compiled(text) {
  const args = [BUF, "build", "--as-file-descriptor-set", "--exclude-imports", "--exclude-source-info", "-o", "-"];
  const set = execFileSync(process.execPath, args, { cwd: Folder.with({ "main.proto": text }).path });
  return Buffer.from(FILE.encode(reflected("FileDescriptorSet").decode(set).file[0]).finish()).toString("base64");
}

/** buf also spells out the JSON names that go without saying. */
function contentsOf(base64) {
  const { name, ...file } = FILE.toObject(FILE.decode(Buffer.from(base64, "base64")), { enums: String });
  return JSON.parse(JSON.stringify(file), (key, value) => (key === "jsonName" && value !== "mass" ? undefined : value));
}

describe.each([
  [
    "proto3",
    proto3(`package shop; import "google/protobuf/timestamp.proto"; option java_package = "com.shop"; option optimize_for = SPEED;
      message Crate {
        reserved 20, 30 to max; reserved "gone";
        map<string, Lid> spare_lids = 1; message Lid { optional bool open = 1; oneof by { int32 a = 2; Grade b = 3; } }
        repeated sint64 sizes = 2 [packed = false]; double kg = 3 [json_name = "mass"]; google.protobuf.Timestamp at = 4;
        enum Grade { option allow_alias = true; NONE = 0; LOW = -1; POOR = -1 [deprecated = true]; reserved 5 to 6; }
      }
      service Dock { rpc Load(stream Crate) returns (Crate.Lid); }`),
  ],
  [
    "proto2",
    `syntax = "proto2"; message Crate {
      required string sku = 1 [default = "a\\"b"]; optional bytes tag = 2 [default = "\\001x"]; optional int32 n = 3 [default = -1];
      repeated group Slot = 4 { optional int32 kg = 5; } extensions 100 to 199;
    } extend Crate { optional int32 bay = 100; }`,
  ],
])("a %s file", (_, text) => {
  it("is served as the descriptor that buf compiles it to", async () => {
    const { ask, register } = await served();
    await register("crate", text, PROTOBUF);
    expect(contentsOf((await ask("GET /schemas/ids/1?format=serialized")).schema)).toEqual(contentsOf(compiled(text)));
  });

  it("is taken as a descriptor, kept as text, and given back the same", async () => {
    const { ask, register } = await served();
    expect((await register("crate", compiled(text), PROTOBUF)).schema).toContain("message Crate {");
    expect(contentsOf((await ask("GET /schemas/ids/1?format=serialized")).schema)).toEqual(contentsOf(compiled(text)));
  });

  it("is found by its descriptor once its text is registered", async () => {
    const { register } = await served();
    await register("crate", text, PROTOBUF);
    expect(await register("crate", compiled(text), PROTOBUF)).toMatchObject({ id: 1, version: 1 });
  });
});
