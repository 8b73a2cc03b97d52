/** The Liouville family, heom, mqc-ivr, and the mean-field and hopping methods that cover phase space. */
import path from "node:path";

/** Each error is [what, file, right, wrong], with the file relative to core/methods. */
export const errorsOf = (method, test, errors) =>
  errors.map(([what, file, right, wrong]) => ({
    method,
    what,
    file: path.posix.join("core/methods", file),
    right,
    wrong,
    tests: [`tests/core/methods/${test}.test.ts`],
  }));

export const ERRORS = [
  ...errorsOf("heom", "heom", [
    ["the pull of the deeper matrices", "exact/heom/links.ts", "up: up * commutator", "up: 1.2 * up * commutator"],
    ["the bath's response", "exact/heom/links.ts", "downIm: down.im * anti", "downIm: 1.2 * down.im * anti"],
    ["the turning of a Brownian mode", "exact/heom/links.ts", "root * block.mixing[1]", "1.2 * root * block.mixing[1]"],
    ["the terminator", "exact/heom/kernel.ts", "terminators.get(b)", "terminators.get(b).mul(1.2)"],
    ["the weight of a thermal term", "exact/heom/poles.ts", "(-2 * eta * rate", "(-2.4 * eta * rate"],
    ["the temperature of a fitted bath", "exact/heom/correlation.ts", "w.mul(beta / 2)", "w.mul(beta / 2.4)"],
    ["the force of a relaxed bath", "exact/heom/propagation.ts", "2 * force *", "2.4 * force *"],
    ["the absorption", "../dynamics/spectrum.ts", "(sum.re * every)", "(1.2 * sum.re * every)"],
  ]),
  ...errorsOf("qcle-trotter", "liouville/trotter", [
    [
      "the angle of a transition",
      "liouville/trotter/path.ts",
      "rate.mul(timeSlicesOf(this.job).time.step)",
      "rate.mul(1.2 * timeSlicesOf(this.job).time.step)",
    ],
    [
      "the momentum jump",
      "liouville/trotter/path.ts",
      "along^2 + inertia * gap * drops",
      "along^2 + 1.2 * inertia * gap * drops",
    ],
    ["the phase", "liouville/mean-surface.ts", "(gap + next) * (step / 2)", "(gap + next) * (0.6 * step)"],
    ["the bound of the filter", "liouville/trotter/path.ts", ".greaterThan(bound)", ".greaterThan(0.8 * bound)"],
  ]),
  ...errorsOf("qcle-series", "liouville/series", [
    ["the coupling in a vertex", "liouville/mean-surface.ts", "along.div(gap).neg()", "along.div(gap).mul(-1.2)"],
    ["the momentum jump", "liouville/series/vertex.ts", "gap * shift / (2 * along)", "1.2 * gap * shift / (2 * along)"],
    [
      "the derivative by the momentum",
      "liouville/series/vertex.ts",
      "length * shift / (-2 * step)",
      "1.2 * length * shift / (-2 * step)",
    ],
    ["the mean force", "liouville/mean-surface.ts", '"(first + second) / 2"', '"0.6 * (first + second)"'],
  ]),
  ...errorsOf("qcle-force-basis", "liouville/force-basis", [
    [
      "the weight of a transition",
      "liouville/force-basis/paths.ts",
      ".max(1e-300).reciprocal()",
      ".max(1e-300).reciprocal().mul(select(pick(chances, state).lessThan(0.5), 1.2, 1))",
    ],
    ["the mean force", "liouville/force-basis/basis.ts", "-(a + b) / 2 - common", "-0.6 * (a + b) - common"],
    [
      "the derivative coupling of the force basis",
      "liouville/force-basis/basis.ts",
      "turning[m][n].div(gap).neg()",
      "turning[m][n].div(gap).mul(-1.2)",
    ],
  ]),
  ...errorsOf("qcle-threads", "liouville/force-basis", [
    [
      "the evolution of the matrix",
      "liouville/force-basis/threads.ts",
      "system.velocity(nuclei), dt)",
      "system.velocity(nuclei), 1.2 * dt)",
    ],
    [
      "the weight of a coherence",
      "liouville/force-basis/threads.ts",
      "select(a.equals(b), 1, 2)",
      "select(a.equals(b), 1, 2.4)",
    ],
  ]),
  ...errorsOf("qcle-grid", "liouville/phase-space", [
    ["the force matrix", "liouville/grid/splitting.ts", "slope: matrix, k }", "slope: matrix, k: k.mul(1.2) }"],
    ["the drift", "liouville/grid/splitting.ts", "/ (2 * mass)", "/ (2.4 * mass)"],
  ]),
  ...errorsOf("semiclassical-liouville", "liouville/phase-space", [
    ["the exchange of population", "liouville/semiclassical/ensembles.ts", "- 2 * sign * s", "- 2.4 * sign * s"],
    [
      "the slope of the coupling",
      "liouville/semiclassical/ensembles.ts",
      "...potential.gradientOf(coupling)",
      "...scaled(potential.gradientOf(coupling), 1.2)",
    ],
    [
      "the phase of the coherence",
      "liouville/semiclassical/ensembles.ts",
      "second.sub(first).mul(dt)",
      "second.sub(first).mul(1.2 * dt)",
    ],
  ]),
  ...errorsOf("decide", "liouville/decide", [
    ["the commutator", "liouville/decide/equations.ts", "new Complex(0, 2)", "new Complex(0, 2.4)"],
    ["the force on the bath", "liouville/decide/matrix-bath.ts", "operator).neg());", "operator).mul(-1.2));"],
    [
      "the thermal spread of the bath",
      "liouville/decide/matrix-bath.ts",
      "momentumSpread(start, w)",
      "1.2 * momentumSpread(start, w)",
    ],
  ]),
  ...errorsOf("mqc-ivr", "mqc-ivr", [
    ["the filter", "semiclassical/coherent-states.ts", '"filter * ((qa', '"1.2 * filter * ((qa'],
    [
      "the prefactor",
      "../dynamics/mapping/herman-kluk.ts",
      "(2 * filter[k] + g + 1 / g));",
      "(2.4 * filter[k] + g + 1 / g));",
    ],
    [
      "the difference of the actions",
      "semiclassical/pairs.ts",
      "ket.action.sub(bra.action)",
      "ket.action.sub(bra.action).mul(1.2)",
    ],
    [
      "the density of the pairs",
      "semiclassical/samplers.ts",
      "gaussian.mul(mixture)",
      "gaussian.mul(mixture).mul(1.2)",
    ],
  ]),
  ...errorsOf("ehrenfest-liouville", "ehrenfest-liouville", [
    ["the mean force", "mean-field/phase-space/splitting.ts", "[classical].neg()", "[classical].mul(-1.2)"],
    [
      "the phase of the mean potential",
      "mean-field/phase-space/splitting.ts",
      "[t / this.hbar]",
      "[(1.2 * t) / this.hbar]",
    ],
    [
      "the upwind flux",
      "mean-field/phase-space/upwind.ts",
      "dt * Math.abs(speeds[k])",
      "1.2 * dt * Math.abs(speeds[k])",
    ],
  ]),
  ...errorsOf("ehrenfest", "ehrenfest-grid", [
    ["the mean force of a wave function", "mean-field/wavefunction/flows.ts", "-= t * slope", "-= 1.2 * t * slope"],
    [
      "the phase of the potential on the grid",
      "mean-field/wavefunction/flows.ts",
      "potential.mul(t).neg()",
      "potential.mul(t).mul(-1.2)",
    ],
  ]),
  ...errorsOf("single-switch", "single-switch", [
    ["the Landau-Zener exponent", "hopping/cone.ts", "exp(-pi * (least", "exp(-1.2 * pi * (least"],
    [
      "the weight of the new branch",
      "hopping/single-switch/tree.ts",
      "weight: weight * chance",
      "weight: 1.2 * weight * chance",
    ],
    ["the speed in Voronin's fit", "hopping/single-switch/motion.ts", "sqrt(2 * bend) / h", "1.2 * sqrt(2 * bend) / h"],
    ["the force of a level", "hopping/cone.ts", "mean + side * radial", "mean + 1.2 * side * radial"],
  ]),
  ...errorsOf("eulerian-hopping", "eulerian-hopping", [
    ["the Landau-Zener exponent", "hopping/cone.ts", "exp(-pi * (least", "exp(-1.2 * pi * (least"],
    [
      "the flux that changes level",
      "hopping/eulerian/interfaces.ts",
      "chance[face] * Math.abs(speed)",
      "0.8 * chance[face] * Math.abs(speed)",
    ],
    ["the force", "hopping/eulerian/mesh.ts", ".div(spacingOf(axis))", ".div(1.2 * spacingOf(axis))"],
  ]),
];
