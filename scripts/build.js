// Bundles the command and the library into dist/.
import { execFileSync, spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { build } from "esbuild";
import { CONFIG_SCHEMA, generate } from "./generate.js";
import { licencesOf } from "./licences.js";

/** cosmiconfig's own loaders can run scripts, and are slow to load. Config is read by the project's loader alone. */
const withoutCosmiconfigLoaders = {
  name: "without-cosmiconfig-loaders",
  setup: (bundler) => bundler.onLoad({ filter: /cosmiconfig[\\/]dist[\\/]loaders\.js$/ }, () => ({ contents: "" })),
};

/** Large libraries are installed beside the bundle, where they cost nothing until a command loads them. */
const installed = Object.keys(JSON.parse(readFileSync("package.json", "utf8")).dependencies);

/** ink awaits at its top level, which CommonJS cannot load, so the browser is an ES module of its own. */
const browserApart = {
  name: "browser-apart",
  setup: (bundler) =>
    bundler.onResolve({ filter: /^\.\/browser\/index\.js$/ }, () => ({ path: "./browser.js", external: true })),
};

/** The form that src/cli/launch.ts runs. esbuild has escaped all that is not ASCII, except in regular expressions. */
function asLaunchable(code) {
  const escaped = code.replace(/[\x80-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return `(function (module, require, __filename, importModule) {${escaped.replaceAll('import("', 'importModule("')}})`;
}

/** tsc declares every module, but users can reach only what the library's entry point imports. */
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

rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");
generate();

const common = {
  bundle: true,
  platform: "node",
  target: "node20.19",
  // jsonc-parser's `main` is a UMD file, whose imports a bundler cannot follow.
  mainFields: ["module", "main"],
  plugins: [withoutCosmiconfigLoaders, browserApart],
  external: installed,
  metafile: true,
  logLevel: "warning",
};

const commonJs = { ...common, format: "cjs", minify: true, define: { "import.meta.url": "__filename" } };

// The command is one CommonJS file, in which each `import()` stays lazy. Node's ES module loader alone would
// cost it about a bare start of Node.
const command = await build({ ...commonJs, entryPoints: ["src/cli/main.ts"], write: false, legalComments: "none" });
writeFileSync("dist/cli.cjs", asLaunchable(command.outputFiles[0].text));

// One worker file serves the threads of both the command and the library.
await build({
  ...commonJs,
  entryPoints: { launch: "src/cli/launch.ts", "decode-worker": "src/messages/decode/worker.ts" },
  outdir: "dist",
  outExtension: { ".js": ".cjs" },
});

await build({
  ...common,
  entryPoints: { index: "src/index.ts", browser: "src/cli/browser/index.tsx" },
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  format: "esm",
  splitting: true,
  banner: {
    js: 'import { createRequire as requireFrom } from "node:module";\nconst require = requireFrom(import.meta.url);',
  },
});

copyFileSync(CONFIG_SCHEMA, "dist/config.schema.json");
writeFileSync("dist/THIRD-PARTY-LICENSES.txt", licencesOf(Object.keys(command.metafile.inputs)));
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc"], { stdio: "inherit" });
pruneTypes();
// The demo's check leaves the bytecode cache, which then covers more formats than a user's first check might.
spawnSync(process.execPath, ["scripts/demo.js"]);
writeFileSync("dist/.built", "");
