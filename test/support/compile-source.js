// The tests import src/, but run a copy that esbuild has compiled and that Node loads by itself. Vite would take
// seconds to transform the source, and it makes every use of an import a look-up, which slows the parsers and walkers.
import { copyFileSync, readdirSync, rmSync } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import { build } from "esbuild";

const ROOT = resolve(import.meta.dirname, "../..");

/** Vitest leaves what is in node_modules to Node. Each run has its own folder, so that two can run at once. */
const COPY = join(ROOT, "node_modules/.cache", `compiled-source-${process.pid}`);

/** A Vite plugin that sends a test's imports of src/ to the copy. */
export const compiledSource = {
  name: "compiled-source",
  enforce: "pre",
  resolveId(specifier, importer) {
    if (!importer || !specifier.startsWith(".")) return undefined;
    const path = resolve(dirname(importer), specifier);
    return path.startsWith(join(ROOT, "src", sep)) ? join(COPY, path.slice(ROOT.length)) : undefined;
  },
};

/** Vitest's global set-up. */
export async function setup(project) {
  await compile();
  project.onTestsRerun(compile);
}

export function teardown() {
  rmSync(COPY, { recursive: true, force: true });
}

async function compile() {
  await build({
    absWorkingDir: ROOT,
    entryPoints: ["src/**/*.ts", "src/**/*.tsx", "src/**/*.js"],
    outbase: ".",
    outdir: COPY,
    target: "node20.19",
    sourcemap: "inline",
    sourcesContent: false,
    logLevel: "warning",
  });
  const data = readdirSync(join(ROOT, "src"), { recursive: true }).filter((name) => name.endsWith(".json"));
  for (const file of ["package.json", ...data.map((name) => join("src", name))])
    copyFileSync(join(ROOT, file), join(COPY, file));
}
