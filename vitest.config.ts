import { defineConfig } from "vitest/config";

const shared = { setupFiles: ["tests/support/setup.ts"] };

/** For `npm run planted`: changes one formula as it is loaded, and no file. */
const planted = process.env.DIABAT_PLANTED && JSON.parse(process.env.DIABAT_PLANTED);
const plant = {
  name: "plant",
  enforce: "pre",
  transform: (code, id) =>
    planted && id.endsWith(planted.file) ? code.replace(planted.right, () => planted.wrong) : null,
};

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      {
        plugins: [plant],
        test: {
          ...shared,
          name: "quick",
          // Each process loads and warms the engine once, for all the files that it runs.
          isolate: false,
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
