/** The releases of Confluent Schema Registry whose verdicts are known to differ. */
export const RELEASES = ["8.3", "8.5"] as const;
export type Release = (typeof RELEASES)[number];

/** Whether a text has the form of a Confluent version, such as `8.3`, `8.3.1` or `7.6.0-ccs`. */
export function isRegistryVersion(text: string): boolean {
  return /^\d+(\.\d+){0,2}(-\w+)?$/.test(text);
}

/** The releases that must accept a change, given the registry's version as `8.3`, `8.3.1` or `8.3-ccs`. */
export function releasesFor(registryVersion: string | undefined): readonly Release[] {
  if (registryVersion === undefined) return RELEASES;
  const [major = 0, minor = 0] = registryVersion.replace(/-.*/, "").split(".").map(Number);
  // The rules changed somewhere after 8.3 and before 8.5, so 8.4 may follow either.
  if (major === 8 && minor === 4) return RELEASES;
  return major > 8 || (major === 8 && minor > 4) ? ["8.5"] : ["8.3"];
}
