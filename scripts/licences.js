// Makes dist/THIRD-PARTY-LICENSES.txt, the notices that the bundled libraries require.
import { readdirSync, readFileSync } from "node:fs";

/** Packages whose text reaches a bundle through a generated module, where esbuild cannot see its origin. */
const GENERATED_FROM = [
  "node_modules/ajv",
  "node_modules/ajv-draft-04",
  "node_modules/protobufjs",
  "node_modules/protobufjs/google",
];

/** Packages that declare the MIT licence but ship no copy of it, with the copyright holders that their files name. */
const MIT_WITHOUT_FILE = {
  "xz-decompress": ["Tim Perry", "Steve Sanderson", "2020 Igalia, S.L."],
  "yoga-layout": ["Meta Platforms, Inc. and affiliates."],
};

/** The licence of each package that the given bundled files come from. */
export function collectLicences(files) {
  const folders = files.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []);
  const sections = [...new Set([...folders, ...GENERATED_FROM])].map((folder) => {
    const name = folder.replace(/^.*node_modules\//, "");
    return `${name}\n\n${readLicence(folder, name)}\n`;
  });
  return [...new Set(sections)].sort().join(`\n${"-".repeat(80)}\n\n`);
}

function readLicence(folder, name) {
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
  if (files.length > 0) return files.map((file) => readFileSync(`${folder}/${file}`, "utf8").trim()).join("\n\n");
  const [inReadme] =
    /^## Licen[cs]e$.*Permission is hereby granted.*\S/ms.exec(readFileSync(`${folder}/README.md`, "utf8")) ?? [];
  if (inReadme) return inReadme;
  const holders = MIT_WITHOUT_FILE[name];
  if (!holders) throw new Error(`${folder} is bundled, but has no licence file. Record it in scripts/licences.js.`);
  // The terms of the MIT licence are the same everywhere, so they are taken from esbuild's copy.
  const [terms] = /Permission is hereby granted.*\S/s.exec(readFileSync("node_modules/esbuild/LICENSE.md", "utf8"));
  return `MIT License\n\n${holders.map((holder) => `Copyright (c) ${holder}`).join("\n")}\n\n${terms}`;
}
