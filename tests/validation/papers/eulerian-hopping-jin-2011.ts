/** The quick checks of this paper are in tests/core/methods/eulerian-hopping.test.ts. */
export const checks = [
  {
    name: "cells of half the root of the Planck constant",
    async rows(run) {
      const { points } = (await run("eulerian-cones")).results["adiabatic-population"];
      return [
        ["isotropic, t = 0.5", 0, 5, 0.538],
        ["isotropic, t = 0.7", 0, 7, 0.458],
        ["first order, t = 0.5", 1, 5, 0.619],
        ["first order, t = 0.7", 1, 7, 0.492],
        ["Jahn-Teller, t = 0.7", 2, 7, 0.393],
        ["isotropic, h = 1e-3", 3, 10, 0.535],
        ["isotropic, h = 1e-4", 4, 10, 0.573],
      ].map(([what, point, output, expected]) => ({
        what,
        expected,
        measured: points[point].mean[output][1],
        tolerance: 0.008,
      }));
    },
  },
  {
    name: "20 million cells",
    async rows(run) {
      const { mean } = (await run("eulerian-fine")).results["adiabatic-population"];
      return [{ what: "isotropic, t = 0.7", expected: 0.439, measured: mean[7][1], tolerance: 0.005 }];
    },
  },
  {
    name: "the exact wave packets",
    async rows(run) {
      const { points } = (await run("cone-exact")).results["adiabatic-population"];
      return [0.422, 0.5208, 0.5684, 0.3562, 0.5101, 0.5672].map((expected, k) => ({
        what: `${k < 3 ? "isotropic" : "Jahn-Teller"}, h = 1e-${2 + (k % 3)}`,
        expected,
        measured: points[k].mean[1][1],
        tolerance: 0.001,
      }));
    },
  },
];
