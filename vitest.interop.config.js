import { defineConfig } from "vitest/config";

export default defineConfig({
  // Each file starts servers of its own, and the first run downloads them.
  test: { include: ["test/interop/*.test.ts"], fileParallelism: false, testTimeout: 600_000, hookTimeout: 900_000 },
});
