/** The rate methods and the path integrals. */

const [RATES, PATHS] = ["core/methods/rates", "core/methods/path-integral"];

/** Each error is [what, file, right, wrong]. */
const planted = (method, tests, errors) =>
  errors.map(([what, file, right, wrong]) => ({
    method,
    what,
    file,
    right,
    wrong,
    tests: tests.map((name) => `tests/core/methods/${name}.test.ts`),
  }));

export const ERRORS = [
  ...planted(
    "free-energy",
    ["rates/umbrella"],
    [
      [
        "the spring of the bias",
        `${RATES}/umbrella/chain.ts`,
        "offset.mul(this.spring.get(k))",
        "offset.mul(this.spring.get(k)).mul(1.2)",
      ],
      [
        "the free energy of a density",
        `${RATES}/umbrella/profile.ts`,
        "(depth - lowest) / beta",
        "(1.2 * (depth - lowest)) / beta",
      ],
      [
        "the reweighting to another potential",
        `${RATES}/umbrella/free-energy.ts`,
        "beta * (least - energy)",
        "1.2 * beta * (least - energy)",
      ],
    ],
  ),
  ...planted(
    "rpmd-rate",
    ["rates/umbrella"],
    [
      [
        "the prefactor of the rate",
        `${RATES}/umbrella/transmission.ts`,
        "exp(density.mean) /",
        "(1.2 * exp(density.mean)) /",
      ],
      [
        "the speed across the surface",
        `${RATES}/umbrella/releases.ts`,
        '"sqrt(-2 / beta * log(u))"',
        '"1.2 * sqrt(-2 / beta * log(u))"',
      ],
      [
        "the transmission coefficient",
        `${RATES}/umbrella/transmission.ts`,
        "sum / sums[FLUX]",
        "(1.2 * sum) / sums[FLUX]",
      ],
      ["the force on a bead", `${RATES}/umbrella/one-surface.ts`, "slope.neg()", "slope.mul(-1.2)"],
    ],
  ),
  ...planted(
    "kc-rpmd",
    ["rates/kc-rpmd"],
    [
      [
        "the penalty on kinks",
        `${RATES}/kinetic/weights.ts`,
        "- penalty * scaledGap^2",
        "- 1.2 * penalty * scaledGap^2",
      ],
      ["the mass of y", `${RATES}/kinetic/parameters.ts`, "const trueMass = (", "const trueMass = (1.2 * "],
      ["the friction on y", `${RATES}/kinetic/parameters.ts`, "Math.sqrt(radicand", "1.2 * Math.sqrt(radicand"],
      ["the force of the kinks on a bead", `${RATES}/kinetic/forces.ts`, "byKinked * beads", "1.2 * byKinked * beads"],
    ],
  ),
  ...planted(
    "instanton",
    ["rates/instanton"],
    [
      ["the action", `${RATES}/instanton/ring.ts`, "(2 * ring.energy) / slice", "(2.4 * ring.energy) / slice"],
      ["the cyclic mode's factor", `${RATES}/instanton/ring.ts`, "log(ring.stretch /", "log((1.2 * ring.stretch) /"],
      ["the prefactor in the cold", `${RATES}/instanton/limit.ts`, "log(w * length", "log(1.2 * w * length"],
    ],
  ),
  ...planted(
    "quapi",
    ["rates/quapi"],
    [
      ["the strength of the influence", `${RATES}/quapi/influence.ts`, '"c^2 / (', '"1.2 * c^2 / ('],
      [
        "the influence between two sites",
        `${RATES}/quapi/influence.ts`,
        "(element * square) / 2",
        "(1.2 * element * square) / 2",
      ],
      ["the flux operator", `${RATES}/quapi/propagators.ts`, "sign * this.coupling", "1.2 * sign * this.coupling"],
      ["the phase of a propagator", `${RATES}/quapi/propagators.ts`, "-energy * t)", "-1.2 * energy * t)"],
    ],
  ),
  ...planted(
    "rate-theory",
    ["rates/rate-theory"],
    [
      [
        "the barrier of Marcus",
        `${RATES}/theory/classical-transfer.ts`,
        "(beta * gap * gap)",
        "(1.2 * beta * gap * gap)",
      ],
      [
        "the relaxation time of Zusman",
        `${RATES}/theory/classical-transfer.ts`,
        "const relaxation = ",
        "const relaxation = 1.2 * ",
      ],
      [
        "the prefactor of the golden rule",
        `${RATES}/theory/quantum-transfer.ts`,
        "* best.sum * step",
        "* 1.2 * best.sum * step",
      ],
      ["the friction with memory", `${RATES}/theory/space.ts`, "memory(k) / mass", "(1.2 * memory(k)) / mass"],
    ],
  ),
  ...planted(
    "pi-st",
    ["path-integral/pi-st"],
    [
      ["the coupling in a slice", `${PATHS}/slices.ts`, "potential[n][k].mul(-tau)", "potential[n][k].mul(-1.2 * tau)"],
      [
        "the springs of a ring",
        `${PATHS}/sampling/proposals.ts`,
        "(here - r * before) * spread",
        "1.2 * (here - r * before) * spread",
      ],
      [
        "the Wigner width of the nuclei",
        `${PATHS}/correlation/initial-values.ts`,
        "mass / tau] as const",
        "(1.2 * mass) / tau] as const",
      ],
      [
        "the Wigner width of the mapping variables",
        `${PATHS}/correlation/initial-values.ts`,
        "mapping: 1 / 4",
        "mapping: 1.2 / 4",
      ],
    ],
  ),
  ...planted(
    "mv-rpmd",
    ["path-integral/mv-rpmd"],
    [
      ["the projector in Theta", `${PATHS}/products.ts`, "matrix[m][n].scale(0.5)", "matrix[m][n].scale(0.6)"],
      [
        "the motion of the mapping variables",
        `${PATHS}/dynamics/flow.ts`,
        "new Complex(0, rate)",
        "new Complex(0, 1.2 * rate)",
      ],
      [
        "the semiclassical populations",
        `${PATHS}/theta.ts`,
        '"squares / (2 * beads) - 1/2"',
        '"1.2 * (squares / (2 * beads) - 1/2)"',
      ],
    ],
  ),
  ...planted(
    "mean-field-rpmd",
    ["path-integral/mv-rpmd", "path-integral/sampling"],
    [
      ["the mean force", `${PATHS}/dynamics/flow.ts`, "- slope * length", "- 1.2 * slope * length"],
      ["the springs in the motion", `${PATHS}/dynamics/flow.ts`, '"springs * (1 / tau)', '"1.2 * springs * (1 / tau)'],
      [
        "the springs in the estimator of the energy",
        `${PATHS}/sampling/estimators.ts`,
        "oscillators - springs",
        "oscillators - 1.2 * springs",
      ],
      ["the thermal momenta", `${PATHS}/dynamics/starts.ts`, ".set(bead, normal)", ".set(bead, normal.mul(1.2))"],
    ],
  ),
];
