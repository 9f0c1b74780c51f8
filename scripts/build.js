// Builds dist/, which is all that the installed package runs:
//   launch.cjs, cli.cjs   the command in chunks, and the launcher that runs them from a bytecode cache
//   decode-worker.cjs     the worker threads of `decode`, for both the command and the library
//   vendor/               the large libraries of those two bundles, a file each
//   browser.js            `list --interactive`, with ink and React
//   index.js, chunks/     the library, with its declarations in types/
import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { build } from "esbuild";
import { packChunks } from "./chunks.js";
import { generate } from "./generate.js";
import { collectLicences } from "./licences.js";
import { followLazyRequires, VendorFiles } from "./vendor.js";

/**
 * Empties ink's debugger, which must never run, and commander's import of `child_process`, which serves only subcommands
 * that are programs of their own and would slow every start.
 */
const omitUnusedModules = {
  name: "omit-unused-modules",
  setup(bundler) {
    bundler.onLoad({ filter: /[\\/]ink[\\/]build[\\/]devtools\.js$/ }, () => ({ contents: "" }));
    bundler.onResolve({ filter: /^node:child_process$/ }, ({ path, importer }) =>
      /node_modules[\\/]commander[\\/]/.test(importer) ? { path, namespace: "omitted" } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "omitted" }, () => ({ contents: "" }));
  },
};

/** ink uses top-level await, which CommonJS cannot load, so the command imports the browser as an ES module. */
const importBrowserBundle = {
  name: "import-browser-bundle",
  setup: (bundler) =>
    bundler.onResolve({ filter: /^\.\/browser\/index\.js$/ }, () => ({ path: "./browser.js", external: true })),
};

/** The command's entry point, and the modules that a small check or decode loads with `import()`. */
const FAST_STARTING = [
  "src/cli/main.ts",
  "src/check/plan.ts",
  "src/check/index.ts",
  "src/commands/check-compat.ts",
  "src/commands/decode/decode.ts",
  "src/cli/message-output.ts",
  ...["avro", "protobuf"].flatMap((name) => [`src/formats/${name}/index.ts`, `src/formats/${name}/codec/index.ts`]),
];

const COMMON_JS = { format: "cjs", minify: true, define: { "import.meta.url": "__filename" } };

/** The banner gives the bundled CommonJS libraries the `require` with which they load Node's own modules. */
const ES_MODULE = {
  format: "esm",
  banner: {
    js: 'import { createRequire as requireFrom } from "node:module";\nconst require = requireFrom(import.meta.url);',
  },
};

/** Every file that has gone into a bundle, for the list of licences. */
const bundledFiles = [];

rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");
await generate();

await Promise.all([buildCommand(), buildBrowser(), buildLibrary()]);
writeFileSync("dist/THIRD-PARTY-LICENSES.txt", collectLicences(bundledFiles));
emitTypes();
pruneTypes();
// The demo's check writes the bytecode cache, which then covers more formats than a user's first check might.
spawnSync(process.execPath, ["scripts/demo.js"]);
writeFileSync("dist/.built", "");

/** Each `import()` in the command's source starts a chunk, so a command loads only the code that it reaches. */
async function buildCommand() {
  const vendor = new VendorFiles();
  const options = { ...COMMON_JS, plugins: [vendor.plugin, importBrowserBundle] };
  const command = await bundle({
    ...options,
    entryPoints: ["src/cli/main.ts"],
    format: "esm",
    splitting: true,
    outdir: "dist",
    write: false,
    legalComments: "none",
  });
  writeFileSync("dist/cli.cjs", packChunks(command, FAST_STARTING));
  await bundle({
    ...options,
    entryPoints: { launch: "src/cli/launch/index.ts", "decode-worker": "src/commands/decode/worker.ts" },
    outdir: "dist",
    outExtension: { ".js": ".cjs" },
  });
  // Libraries may rely on the names of their classes and functions, so those are kept.
  const keepIdentifiers = { minify: false, minifyWhitespace: true, minifySyntax: true };
  await Promise.all(vendor.builds().map((file) => bundle({ ...COMMON_JS, ...keepIdentifiers, ...file })));
}

function buildBrowser() {
  return bundle({
    ...ES_MODULE,
    entryPoints: ["src/cli/browser/index.tsx"],
    outfile: "dist/browser.js",
    minify: true,
    define: { "process.env.NODE_ENV": '"production"' },
  });
}

/**
 * The library does not use dist/vendor/: its chunks hold their own copies, which an application's bundler can follow.
 */
function buildLibrary() {
  return bundle({
    ...ES_MODULE,
    entryPoints: ["src/index.ts"],
    outdir: "dist",
    chunkNames: "chunks/[name]-[hash]",
    splitting: true,
  });
}

async function bundle({ plugins = [], ...options }) {
  const result = await build({
    bundle: true,
    platform: "node",
    target: "node20.19",
    // jsonc-parser's `main` is a UMD file, whose imports a bundler cannot follow.
    mainFields: ["module", "main"],
    // The Kafka client's WebAssembly is a separate file by default. This entry point has it inline.
    alias: { "@platformatic/wasm-utils": "@platformatic/wasm-utils/bundled" },
    plugins: [omitUnusedModules, followLazyRequires, ...plugins],
    metafile: true,
    logLevel: "warning",
    ...options,
  });
  bundledFiles.push(...Object.keys(result.metafile.inputs));
  return result;
}

/** After a type error, tsc has printed all that there is to say, so the build ends without a stack trace. */
function emitTypes() {
  const { status } = spawnSync(process.execPath, ["node_modules/typescript/bin/tsc"], { stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}

/** tsc writes a declaration file for every module. This deletes those that the library's entry point never imports. */
function pruneTypes() {
  const reached = new Set([join("dist/types/index.d.ts")]);
  for (const file of reached) {
    for (const [, path] of readFileSync(file, "utf8").matchAll(/(?:from |import\()"(\.[^"]+)\.js"/g))
      reached.add(join(dirname(file), `${path}.d.ts`));
  }
  for (const name of readdirSync("dist/types", { recursive: true })) {
    if (name.endsWith(".d.ts") && !reached.has(join("dist/types", name))) rmSync(join("dist/types", name));
  }
}
