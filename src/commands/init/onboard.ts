import { Project } from "../../project/project.js";
import type { Selection } from "../../project/selection.js";
import { joinList } from "../../text/wording.js";
import { adoptRegistry } from "./adopt/index.js";
import { findLeftOut, listCoverage } from "./coverage.js";
import { configText } from "./draft/config-text.js";
import { ConfigDraft } from "./draft/index.js";
import { nameOf } from "./draft/schemas.js";
import { extendConfig } from "./extend-config.js";
import { resolveClashes } from "./layout/clashes.js";
import { draftLayouts } from "./layout/index.js";
import { findOpenSchemas } from "./layout/open-objects.js";
import type { OnboardOptions, OnboardReport } from "./report.js";
import { type ConfigChange, planSetUp, starterConfig } from "./set-up.js";

/**
 * Sets a project up with a config that fits its layout and its registry, and says what that config covers. It only reads
 * the registry. A config that is there is added to if a registry, a dialect or a policy is given, and loses nothing.
 */
export async function onboard(options: OnboardOptions = {}): Promise<OnboardReport> {
  const project = Project.open(options);
  const setUp = planSetUp(project, options);
  const adopts = [options.registry, options.environment, options.clientConfig].some((name) => name !== undefined);
  const isNew = !project.configPath || (adopts && (await isAsInitWrote(project)));
  const { dialect = options.dialect, compatibility = options.level, policy = options.policy } = project.ownConfig;
  const draft = new ConfigDraft(
    project,
    isNew ? starterConfig(project, { dialect, compatibility, policy }) : project.ownConfig,
  );
  draft.set({ dialect, policy });

  const recognised = isNew ? await draftLayouts(draft) : undefined;
  const adoption = adopts ? await adoptRegistry(draft) : undefined;
  const renamed = isNew || adopts ? await resolveClashes(draft, adoption?.settled) : [];
  const drafted = await draft.selection();
  drafted.requireNamed(drafted.files().map(({ path }) => path));

  const open = findOpenSchemas(drafted).map((schema) => nameOf(project, schema));
  // A registry's own policy decides its verdicts, so the config alone cannot make it lenient.
  const chosen = isNew && !adopts && open.length > 0 ? await options.choosePolicy?.(open) : undefined;
  if (chosen === "LENIENT") draft.set({ policy: chosen });

  const selection = await draft.selection();
  const coverage = listCoverage(selection);
  const leftOut = findLeftOut(selection, recognised?.ignored ?? new Map(), coverage.imported);
  const { warnings, ...report } = setUp(selection, planChange(draft, isNew), leftOut);
  const { policy: written, dialect: followed } = draft.topLevel();
  const isOverruled = options.policy !== undefined && options.policy !== written;
  return {
    ...report,
    layouts: recognised?.layouts ?? [],
    renamed,
    ...(adoption && { registry: adoption.report }),
    ...(written && { policy: written }),
    openObjects: chosen ? [] : open,
    covered: coverage.covered,
    invalid: coverage.invalid,
    leftOut,
    warnings: [
      ...warnings,
      ...(isOverruled ? [`The config has the policy ${written} already, so --policy was not written.`] : []),
      ...(options.dialect && options.dialect !== followed
        ? [`The config has the dialect ${followed} already, so --dialect was not written.`]
        : []),
      ...(adoption?.warnings ?? []),
      ...(adopts ? supersededWarnings(selection) : []),
    ],
  };
}

/** Whether the config is, to the byte, what `init` would write now. Writing such a config anew loses nothing. */
async function isAsInitWrote(project: Project): Promise<boolean> {
  const draft = new ConfigDraft(project, starterConfig(project, project.ownConfig));
  await draftLayouts(draft);
  await resolveClashes(draft);
  return project.workspace.configOnDisk(draft.path)?.source.text === configText(draft.config());
}

function planChange(draft: ConfigDraft, isNew: boolean): ConfigChange {
  if (isNew) return { outcome: "created", text: configText(draft.config()) };
  const hasAdditions = Object.keys(draft.additions()).length > 0;
  return hasAdditions ? { outcome: "extended", text: extendConfig(draft) } : { outcome: "kept" };
}

function supersededWarnings(selection: Selection): string[] {
  const shadowed = selection.project.discovery.unusedEntries(selection.all()).filter(({ shadowedBy }) => shadowedBy);
  return shadowed.map(
    ({ entry }) =>
      `The config's entry for ${joinList([entry.files].flat())} no longer applies, since all its files have earlier entries. Remove it unless files to come need it.`,
  );
}
