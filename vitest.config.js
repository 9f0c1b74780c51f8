import { defineConfig } from "vitest/config";

export default defineConfig({
  // The time limit only catches a hang: speed is measured by benchmarks, not by tests.
  test: { include: ["test/**/*.test.ts"], exclude: ["test/interop/**"], testTimeout: 300_000, hookTimeout: 300_000 },
});
