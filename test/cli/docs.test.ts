import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { Folder } from "../support/folder.js";
import { exampleProject, follow, stepsOf } from "../support/transcript.js";

const read = (page) => readFileSync(page, "utf8");
const DOCS = readdirSync("docs", { recursive: true })
  .filter((name) => name.endsWith(".md"))
  .map((name) => join("docs", name));
const PAGES = ["README.md", ...DOCS];

/** The state that `npm run demo` checks. */
function changedShop() {
  const shop = exampleProject();
  cpSync("fixtures/shop/changes", join(shop.path, "schemas"), { recursive: true });
  return shop;
}

describe("console examples", () => {
  /** The interop suite runs these pages. */
  const NEED_A_BROKER = ["docs/guides/pizza.md", "docs/guides/poison-message.md", "docs/topics.md"];
  /** Every other page starts in the example project. */
  const STARTS = {
    "README.md": changedShop,
    "docs/guides/maven.md": () => Folder.repository(),
    "docs/guides/existing.md": () => Folder.repository(),
    "docs/init.md": () => Folder.repository(),
  };
  const pages = PAGES.filter((page) => stepsOf(page).length > 0 && !NEED_A_BROKER.includes(page));

  it.each(pages)("%s shows what its commands print", (page) =>
    follow(stepsOf(page), (STARTS[page] ?? exampleProject)()),
  );
});

it("the README's first commands work, one after the other", () => {
  const shop = changedShop();
  const commands = [...read("README.md").matchAll(/^schemas (.*?) +#/gm)].map(([, words]) => words.split(" "));
  const [first, ...rest] = commands.map((words) => shop.run(words).status);
  expect(first).toBe(1);
  expect(new Set(rest)).toEqual(new Set([0]));
});

function listedCommands() {
  const [, listing] = /^Commands:\n(.*?)\n\n/ms.exec(Folder.with().run(["--help"]).stdout);
  return listing.match(/(?<=^ {2})[a-z-]+/gm).toSorted();
}

describe("the architecture page", () => {
  const page = read("docs/architecture.md");

  it("has a row for each command", () => {
    expect(listedCommands().filter((name) => !page.includes(`\n| \`${name}\` |`))).toEqual(["help"]);
  });

  it("names only files and folders that exist", () => {
    const paths = page
      .match(/(?<=`)[\w*./-]+(\/|\.(ts|js|json|md|txt))(?=`)/g)
      .flatMap((path) => ["avro", "protobuf", "json-schema"].map((format) => path.replace("*", format)));
    expect(paths.length).toBeGreaterThan(100);
    expect(paths.filter((path) => !existsSync(join("src", path)) && !existsSync(path))).toEqual([]);
  });
});

it("the index of commands links exactly the commands that --help lists", () => {
  const indexed = read("docs/commands.md").match(/(?<=^\| \[`)[a-z-]+(?=`\]\()/gm);
  expect(indexed.toSorted()).toEqual(listedCommands());
});

it("the README links every page", () => {
  expect(DOCS.filter((page) => !read("README.md").includes(`](${page})`))).toEqual([]);
});

it("every flag that the docs give a command is one of its flags", () => {
  const contract = new Set(read("fixtures/contract.txt").match(/(?<=^flag )\S+ \S+/gm));
  const used = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\bschemas ([a-z-]+) ([^`|#\n]*)/g)].flatMap(([, command, rest]) =>
      (rest.match(/(?<!\S)--[a-z-]+/g) ?? []).map((flag) => `${command} ${flag}`),
    ),
  );
  expect(used.length).toBeGreaterThan(50);
  expect(used.filter((flag) => !contract.has(flag))).toEqual([]);
});

it.each(PAGES)("the links of %s lead somewhere", (page) => {
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-");
  const broken = [...read(page).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]+))?\)/g)].filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    return (
      !existsSync(target) ||
      (anchor &&
        !read(target)
          .match(/(?<=^#+ ).*/gm)
          .map(anchorOf)
          .includes(anchor))
    );
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
