/** The quick checks of this paper are in tests/core/methods/ehrenfest-liouville.test.ts. */
export const checks = [
  {
    name: "Table 1",
    async rows(run) {
      const { mean } = (await run("ehrenfest-liouville-1")).results["relative-difference"];
      return [1.645e-3, 1.695e-3, 1.707e-3].map((expected, k) => ({
        what: `hbar = 1/${256 * 4 ** k}`,
        expected,
        measured: mean[k][0][2],
        tolerance: 1e-5,
      }));
    },
  },
  {
    name: "Example 6.2",
    async rows(run) {
      const { axes, mean } = (await run("ehrenfest-liouville-2")).results["relative-difference"];
      return [0.456, 1.81e-3, 2.47e-3].map((expected, k) => ({
        what: `${axes[2].values[k]} at hbar = 1/1024`,
        expected,
        measured: mean[4][0][k],
        tolerance: 0.02 * expected,
      }));
    },
  },
  {
    name: "Example 6.3, at a larger hbar",
    async rows(run) {
      const { axes, mean } = (
        await run("ehrenfest-liouville-3", {
          "method.hbar": 1 / 512,
          "method.quantum.grid.points": 8192,
          "time.step": 0.4 / 16384,
        })
      ).results["relative-difference"];
      return [1, 2].map((k) => ({
        what: `order of the ${axes[1].values[k]}`,
        expected: 1,
        measured: Math.log2(mean[0][k] / mean[5][k]) / 5,
        tolerance: 0.05,
      }));
    },
  },
];
