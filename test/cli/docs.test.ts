import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { Folder } from "../support/folder.js";
import { follow, stepsOf } from "../support/transcript.js";

const read = (page) => readFileSync(page, "utf8");
const PAGES = ["README.md", ...readdirSync("docs", { recursive: true }).map((name) => join("docs", name))].filter(
  (name) => name.endsWith(".md"),
);

function changedShop() {
  const shop = Folder.repository();
  cpSync("fixtures/shop/schemas", join(shop.path, "schemas"), { recursive: true });
  shop.commit();
  cpSync("fixtures/shop/changes", join(shop.path, "schemas"), { recursive: true });
  return shop;
}

it("the README shows what the command prints", () => follow(stepsOf("README.md"), changedShop()));

it("the README's first commands work, one after the other", () => {
  const shop = changedShop();
  const commands = [...read("README.md").matchAll(/^schemas (.*?) +#/gm)].map(([, words]) => words.split(" "));
  const [first, ...rest] = commands.map((words) => shop.run(words).status);
  expect(first).toBe(1);
  expect(new Set(rest)).toEqual(new Set([0]));
});

it("the Maven guide does what it shows", () => follow(stepsOf("docs/guides/maven.md"), Folder.repository()));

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
