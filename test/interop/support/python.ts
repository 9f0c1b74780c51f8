import { execFile, execFileSync } from "node:child_process";
import { join, resolve } from "node:path";
import { cached } from "./maven.js";

const PACKAGES = ["confluent-kafka[avro,json,protobuf,schemaregistry]==2.12.0", "grpcio-tools"];

/** Runs a script of `test/interop/clients`, or a module with `-m`, beside Confluent's client. Its input is JSON. */
export function python(args, { input = null, cwd } = {}) {
  const libraries = cached("python-clients", (draft) => {
    execFileSync("python3", ["-m", "venv", join(draft, "venv")]);
    execFileSync(join(draft, "venv/bin/pip"), ["install", "--quiet", "--target", join(draft, "lib"), ...PACKAGES]);
  });
  const [first, ...rest] = args;
  const script = first.endsWith(".py") ? resolve("test/interop/clients", first) : first;
  const env = {
    PATH: process.env.PATH,
    HOME: process.env.HOME,
    PYTHONPATH: `${join(libraries, "lib")}:.`,
    PYTHONDONTWRITEBYTECODE: "1",
  };
  return new Promise((done, fail) => {
    const child = execFile("python3", [script, ...rest], { cwd, env, maxBuffer: Infinity }, (error, stdout, stderr) =>
      error ? fail(new Error(stderr || error.message)) : done(stdout),
    );
    child.stdin.end(JSON.stringify(input));
  });
}
