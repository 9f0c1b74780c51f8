import { readFileSync } from "node:fs";
import { tryStat } from "../../project/files/disk.js";
import { childPath, displayPath } from "../../project/files/paths.js";
import type { Project } from "../../project/project.js";
import { checkArguments } from "./hook-script.js";

export type CiSystem = "github" | "gitlab";

export interface CiStep {
  readonly system: CiSystem;
  /** Where the text goes, from the repository's root. */
  readonly file: string;
  readonly text: string;
  /** The CI variable that must name where schemaproof is installed from, unless the project depends on it. */
  readonly variable?: string;
}

const VARIABLE = "SCHEMAPROOF_SOURCE";

/** A job that checks each pull or merge request. It is offered, not written: a pipeline is its owner's. */
export function ciStep({ top }: Project, configPath: string, wanted: CiSystem | undefined): CiStep {
  const system = wanted ?? (tryStat(childPath(top, ".gitlab-ci.yml")) ? "gitlab" : "github");
  const lockfile = childPath(top, "package-lock.json");
  const isLocked = tryStat(lockfile)?.isFile() && readFileSync(lockfile, "utf8").includes('"node_modules/schemaproof"');
  // npm 12 installs from a git URL, or from the URL of a tarball, only with these flags.
  const install = isLocked ? "npm ci" : `npm install --global --allow-git=root --allow-remote=root "\${${VARIABLE}:?}"`;
  // Without the `--`, npx takes flags that follow the command's name as its own.
  const check = `${isLocked ? "npx --no -- " : ""}schemas ${checkArguments(displayPath(configPath, top))} --format ${system}`;
  const step = system === "github" ? github(install, check, !isLocked) : gitlab(install, check);
  return { system, ...step, ...(!isLocked && { variable: VARIABLE }) };
}

function github(install: string, check: string, needsVariable: boolean): Pick<CiStep, "file" | "text"> {
  const env = needsVariable ? `\n        env:\n          ${VARIABLE}: \${{ vars.${VARIABLE} }}` : "";
  const text = `name: schemas
on: pull_request
jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with: { fetch-depth: 0 }
      - run: ${scalar(install)}${env}
      - run: ${scalar(check)}
`;
  return { file: ".github/workflows/schemas.yml", text };
}

function gitlab(install: string, check: string): Pick<CiStep, "file" | "text"> {
  const text = `schemas:
  image: node:22
  variables: { GIT_DEPTH: "0" }
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
  script:
    - ${scalar(install)}
    - ${scalar(`${check} > schemas-report.json`)}
  artifacts:
    when: always
    reports: { codequality: schemas-report.json }
`;
  return { file: ".gitlab-ci.yml", text };
}

/** A folder's name may hold what YAML reads as a comment or a key. */
function scalar(command: string): string {
  return /: | #|\p{Cc}/u.test(command) ? JSON.stringify(command) : command;
}
