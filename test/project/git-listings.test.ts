import { describe, expect, it } from "vitest";
import { readCommit, readIndex } from "../../src/project/git/listings.js";
import { Repository } from "../../src/project/git/repository.js";
import { ENV, Folder } from "../support/folder.js";

const open = (folder) => Repository.discover(folder.path, ENV) as Repository;
const pointSubmodule = (folder, name, digit) =>
  folder.git("update-index", "--add", "--cacheinfo", `160000,${digit.repeat(40)},${name}`);

function conflict(folder) {
  folder.branch("other", { "b.avsc": "theirs", "new.avsc": "theirs" }).git("switch", "main");
  folder.commit({ "b.avsc": "ours", "new.avsc": "ours" });
  expect(() => folder.git("merge", "other")).toThrow();
}

describe("a commit is listed as git ls-tree lists it", () => {
  it.each([
    ["an edit", (folder) => folder.write({ "b.avsc": "edited" }).git("add", "b.avsc")],
    ["a deletion", (folder) => folder.git("rm", "a.avsc", "link")],
    ["a move", (folder) => folder.git("mv", "b.avsc", "z.avsc")],
    ["an intent to add", (folder) => folder.write({ "z.avsc": "new" }).git("add", "-N", "z.avsc")],
    ["a file that became a link", (folder) => folder.link("a.avsc", "b.avsc").git("add", "a.avsc")],
    ["a file that became a submodule", (folder) => pointSubmodule(folder, "a.avsc", "2")],
    ["a merge conflict", conflict],
    ["a sparse index", (folder) => folder.git("sparse-checkout", "set", "--cone", "--sparse-index", "elsewhere")],
    [
      "a moved submodule that the config ignores",
      (folder) => {
        folder.write({ ".gitmodules": '[submodule "sub"]\npath = sub\nignore = all\n' });
        pointSubmodule(folder, "sub", "2");
      },
    ],
  ])("after %s", (_, change) => {
    const folder = Folder.repository().link("link", "a.avsc").commit({ "a.avsc": "a", "b.avsc": "b", "c/d.avsc": "d" });
    pointSubmodule(folder, "sub", "1");
    folder.git("commit", "-m", "Add a submodule");
    change(folder);

    const repository = open(folder);
    const { entries, links, submoduleCommits } = readCommit(repository, "HEAD", readIndex(repository));
    const rows = folder
      .git("ls-tree", "-r", "HEAD")
      .split("\n")
      .map((line) => line.split(/\s/));
    const ofType = (wanted) => rows.filter(([, type]) => type === wanted);
    expect([...entries]).toEqual(ofType("blob").map(([mode, , id, name]) => [`${folder.path}/${name}`, { mode, id }]));
    expect([...submoduleCommits]).toEqual(ofType("commit").map(([, , id, name]) => [`${folder.path}/${name}`, id]));
    expect([...links]).toEqual([`${folder.path}/link`]);
  });
});

it("knows the commits around HEAD as git resolves them", () => {
  const names = ["HEAD", "HEAD^", "HEAD^2", "MERGE_HEAD"];
  const folder = Folder.repository();
  const expectKnown = (count) => {
    const known = open(folder).resolveRevisions(names);
    // With another name among them, git is asked for all.
    expect(known).toEqual(
      open(folder)
        .resolveRevisions([...names, "main"])
        .slice(0, -1),
    );
    expect(known.filter(Boolean)).toHaveLength(count);
  };
  expectKnown(0);
  folder.commit({ "b.avsc": "b" });
  expectKnown(1);
  conflict(folder);
  expectKnown(3);
  folder.commit();
  expectKnown(3);
});
