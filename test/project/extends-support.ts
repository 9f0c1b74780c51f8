import { Project } from "../../src/project/project.js";
import { ENV, Folder } from "../support/folder.js";

export const CONFIG = "schemas.config.json";

export const open = (folder, options = {}) => Project.open({ cwd: folder.path, env: ENV, ...options });

/** The project of some files, without git. */
export const projectOf = (files, options = {}) => open(Folder.with(files), options);

/** The settings that a project inherits or states, without the keys that say how. */
export function settingsOf({ config }) {
  const { extends: _, locked, floors, raisedFlags, ...settings } = config;
  return settings;
}

export function errorOf(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error("There was no error.");
}
