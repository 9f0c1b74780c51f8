// Runs the fuzz tests for longer than `npm test` does, and from a new seed.
import { spawnSync } from "node:child_process";

const env = { FUZZ_SEED: String(Date.now() % 2 ** 31), FUZZ_SCALE: "30", ...process.env };
console.log(`To repeat this run: FUZZ_SEED=${env.FUZZ_SEED} FUZZ_SCALE=${env.FUZZ_SCALE} npm run fuzz`);
const vitest = ["node_modules/vitest/vitest.mjs", "run", "test/fuzz", "--testTimeout=0"];
process.exitCode = spawnSync(process.execPath, vitest, { env, stdio: "inherit" }).status ?? 1;
