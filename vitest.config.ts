import { defineConfig } from "vitest/config";

export default defineConfig({
  // The time-out only turns a hang into a failure. No test measures speed.
  test: { include: ["test/**/*.test.ts"], testTimeout: 300_000, hookTimeout: 300_000 },
});
