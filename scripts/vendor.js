// The package has no dependencies: every library is bundled (docs/install.md says why). Each large library goes into a
// file of its own in dist/vendor/, which the command and its worker threads share, and load when they first need it.
import { readFileSync } from "node:fs";

const LARGE_LIBRARIES = [
  "@faker-js/faker",
  "@platformatic/kafka",
  "ajv",
  "ajv-formats",
  "avsc",
  "jks-js",
  "node-forge",
  "protobufjs",
  "re2js",
  "undici",
  "xz-decompress",
  "yaml",
];

/** Collects what the command imports from the large libraries, so that their files hold exactly that. */
export class VendorFiles {
  /** The import paths in use, such as `ajv/dist/2020.js`, by library. */
  #imports = new Map();

  /** An esbuild plugin that replaces each import of a large library with a `require` of its file. */
  plugin = {
    name: "vendor-files",
    setup: (bundler) => {
      const filter = new RegExp(`^(${LARGE_LIBRARIES.join("|")})(/|$)`);
      bundler.onResolve({ filter }, ({ path }) => ({ path, namespace: "vendor" }));
      bundler.onResolve({ filter: /^\.\/vendor\//, namespace: "vendor" }, ({ path }) => ({ path, external: true }));
      bundler.onLoad({ filter: /./, namespace: "vendor" }, ({ path }) => {
        const [, library] = filter.exec(path);
        this.#imports.set(library, [...(this.#imports.get(library) ?? []), path]);
        return { contents: `module.exports = require("./${fileName(library)}")["${path}"]();` };
      });
    },
  };

  /**
   * The esbuild options that make each file. All import paths of one library share a file, so that they share its
   * classes and state. The file exports a function for each path, so that loading one does not run the others.
   */
  builds() {
    return [...this.#imports].map(([library, paths]) => {
      const exports = [...new Set(paths)].sort().map((path) => `exports["${path}"] = () => require("${path}");`);
      return { stdin: { contents: exports.join("\n"), resolveDir: "." }, outfile: `dist/${fileName(library)}` };
    });
  }
}

const fileName = (library) => `vendor/${library.replace(/^@/, "").replace("/", "-")}.cjs`;

/**
 * An esbuild plugin that makes `createRequire(import.meta.url)("yaml")` a plain `require("yaml")`. The source loads a
 * library in that way where it must be both lazy and synchronous, but esbuild follows only the plain form.
 */
export const followLazyRequires = {
  name: "follow-lazy-requires",
  setup: (bundler) =>
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const contents = readFileSync(path, "utf8").replace(
        /createRequire\(\s*import\.meta\.url,?\s*\)(?=\(\s*")/g,
        "require",
      );
      if (!contents.includes("createRequire(")) return { contents, loader: "ts" };
      const text = `${path} loads a module that cannot be bundled. Write createRequire(import.meta.url)("name").`;
      return { errors: [{ text }] };
    }),
};
