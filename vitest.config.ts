import { defineConfig } from "vitest/config";

const shared = { setupFiles: ["tests/support/setup.ts"] };

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      {
        test: {
          ...shared,
          name: "quick",
          include: ["tests/**/*.test.ts"],
          exclude: ["tests/slow/**", "tests/launchers/**"],
          testTimeout: 120_000,
        },
      },
      { test: { ...shared, name: "slow", include: ["tests/slow/**/*.test.ts"], testTimeout: 600_000 } },
      {
        test: {
          ...shared,
          name: "launchers",
          include: ["tests/launchers/*.test.ts"],
          testTimeout: 600_000,
          hookTimeout: 120_000,
        },
      },
    ],
  },
});
