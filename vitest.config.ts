import { defineConfig } from "vitest/config";

// The tests start hundreds of processes and use no TLS. Each would load these first.
delete process.env.NODE_EXTRA_CA_CERTS;

export default defineConfig({
  // The time-out only turns a hang into a failure. No test measures speed.
  test: { maxWorkers: "100%", include: ["test/**/*.test.ts"], testTimeout: 300_000, hookTimeout: 300_000 },
});
