import { defineConfig } from "vitest/config";
import { compiledSource } from "./test/support/compile-source.js";

export default defineConfig({
  plugins: [compiledSource],
  test: {
    include: ["test/**/*.test.ts"],
    exclude: ["test/interop/**"],
    globalSetup: "test/support/compile-source.js",
    forceRerunTriggers: ["**/src/**", "**/package.json"],
    // A worker loads and optimises the source once for all its files. So a test must undo whatever it changes globally.
    isolate: false,
    // Vitest's default leaves a core free, which is half of a small CI machine.
    maxWorkers: "100%",
    // The time limit only catches a hang: speed is measured by benchmarks, not by tests.
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
