import fs from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { MODELS } from "../../core/models/catalogue/registry.js";
import { loadStudy } from "../../library/job-file/load.js";
import { diabat, jobFile } from "../support/processes.js";
import { METHODS } from "../support/resolve.js";
import { EXAMPLES, example } from "../support/solve.js";

const GOOD = `title: A test at 1 Å
model:
  parameters: { A: 0.01 }
  coordinates: { x: { mass: 2000 } }
  potential:
    - ["A*x", "0.005*exp(-x^2)"]
    - ["exp(-x*x)/200", "-A*x"]
initial:
  state: { adiabatic: 0 }
  position: [-5]
method:
  name: fssh2
time: { step: 5, end: 100 }
`;

const BATH = "  baths:\n    - { operator: [[1, 0], [0, -1]], frequencies: [0.1, 0.2], couplings: [1, 2] }\ninitial:";

test.each([
  ["position: [-5]", "position: [-5", /:11:1 {2}This is not valid YAML: .*Check the brackets/],
  ["title: A", "seed: 1\nseed: 2\ntitle: A", /:2:1 {2}This key appears twice/],
  [
    "name: fssh2",
    "name: fssh2\n  rescal: momentum",
    /:13:3 {2}method.rescal is not an option of fssh2. Did you mean "rescale"\?/,
  ],
  ["name: fssh2", "name: fssh3", /:12:3 {2}method.name cannot be "fssh3". Did you mean "fssh/],
  ["name: fssh2", "name: ehrenfest\n  order: 3", /:13:3 {2}method.order must be even/],
  ["time:", "tiem:", /:13:1 {2}tiem is not a key of a job/],
  ["step: 5", "step: 5 eV", /:13:9 {2}time.step needs a unit of time, and "eV" is not one. Write it like "0.5 fs"/],
  [
    "step: 5",
    "step: 7",
    /:13:18 {2}time.end is 14.28571 times time.step, but must be a whole multiple of it, such as 98/,
  ],
  ["step: 5", "step: -5", /time.step is -5, but must be greater than 0/],
  ["end: 100", "end: 1e9, every: 5", /time.every gives 200000001 output times/],
  ['"-A*x"', '"-a*x"', /:7:25 {2}model.potential.1.1 uses the unknown name "a". Did you mean "A"\?/],
  [
    "/200",
    "/201",
    /:7:8 {2}model.potential.1.0 differs from element 0.1, so the matrix is not symmetric. Write the same/,
  ],
  [', "-A*x"]', "]", /:7:7 {2}model.potential.1 has 1 element, but the matrix has 2 rows. Make it square/],
  [
    "[-5]",
    "[-5, 0]",
    /:10:3 {2}initial.position has 2 values, but the model has 1 named coordinate. Give one for each of: x/,
  ],
  ["initial:", "  imaginary: [[0, x], [x, 0]]\ninitial:", /model.imaginary.1.0 is not minus element 0.1/],
  ["adiabatic: 0", "adiabatic: 2", /:9:12 {2}initial.state.adiabatic is 2, but the model has 2 states/],
  ["  position: [-5]\n", "", /:8:1 {2}initial.position is missing/],
  ["{ A: 0.01 }", "{ A: 0.01, x: 1 }", /model.coordinates.x is also the name of a parameter/],
  ["title: A", "temperature: 300\ntitle: A", /:1:1 {2}temperature needs its unit. Write "300 K"/],
  ["title: A", "temperature: 300 fs\ntitle: A", /temperature needs a unit of temperature/],
  ["title: A", "temperature: 300 K\nbeta: 1\ntitle: A", /:2:1 {2}beta and temperature say the same thing/],
  ["title: A", "samples: 0.5\ntitle: A", /samples is 0.5, but must be a whole number/],
  ["initial:", BATH, /temperature is missing, and the bath needs it/],
  ["initial:", BATH.replace("[1, 2]", "[1]"), /:9:63 {2}model.baths.0.couplings has 1 value for 2 frequencies/],
  ["initial:", BATH.replace("[0, -1]", "[1, -1]"), /model.baths.0.operator.1.0 differs from element 0.1/],
  [
    "initial:",
    BATH.replace("0.2", "0.5").replace("initial:", "beta: 1\ninitial:"),
    /time.step is unstable for the fastest bath mode/,
  ],
  ["name: fssh2", "name: wavepacket\n  grid: [{ from: -9, to: 9, points: 64 }]", /initial.width is missing/],
  ["name: fssh2", "name: wavepacket\n  grid: [{ from: -9, to: 9, points: 1e9 }]", /method.grid needs \d+ GB/],
  [
    "time:",
    "scan:\n  time.step: [5, 3 eV]\ntime:",
    /:14:18 {2}time.step needs a unit of time.*At the scan's point time.step = 3 eV/,
  ],
  ["time:", "scan:\n  initial.position.4: [1]\ntime:", /:14:\d+ {2}initial.position.4 does not exist/],
  ["title: A test", "title: &a [*a]\n#", /aliases/],
])("changing %j to %j is explained with its place", async (from, to, message) => {
  await expect(loadStudy(jobFile(GOOD.replace(from, to)).file)).rejects.toThrow(message);
});

test("a file means the same in JSON, with a byte-order mark, in UTF-16, in Windows-1252 and with CRLF", async () => {
  const { spec } = await loadStudy(jobFile(GOOD).file);
  const utf16 = Buffer.from(`\ufeff${GOOD}`, "utf16le");
  const variants = [
    JSON.stringify(parse(GOOD), undefined, "\t"),
    `\ufeff${GOOD}`,
    utf16,
    Buffer.from(utf16).swap16(),
    Buffer.from(GOOD, "latin1"),
    GOOD.replaceAll("\n", "\r\n"),
  ];
  for (const variant of variants) expect((await loadStudy(jobFile(variant).file)).spec).toEqual(spec);
});

test("bad input and bad usage exit 2 with one line, and make no directory", async () => {
  const [bad, good] = [jobFile(GOOD.replace("step: 5", "step: 5 eV")), jobFile(GOOD)];
  const run = (...args) => ["run", good.file, "--out", bad.out, ...args];
  const commands = [
    ["run", bad.file, "--out", bad.out],
    ["check", bad.file],
    ["run", `${bad.file}.absent`],
    run("--threads", "many"),
    run("--threads", "0"),
    run("--set", "samples"),
    run("--listen", "nowhere"),
    run("--fast"),
    ["status", bad.out],
    ["report", bad.out],
    ["example", "tuly"],
    ["list", "fsh"],
    ["rnu"],
    [],
  ];
  for (const command of commands) {
    expect(await diabat(command), command.join(" ")).toMatchObject({
      code: 2,
      stdout: "",
      stderr: expect.stringMatching(/^[^\n]+\n$/),
    });
  }
  expect(fs.existsSync(bad.out)).toBe(false);
});

test("check prints the resolved job as valid YAML, with its stages and cost", async () => {
  const { file } = jobFile(example("step-study"));
  const { code, stdout } = await diabat(["check", file, "--set", "samples=1e6"]);
  expect(code).toBe(0);
  expect(parse(stdout)).toEqual((await loadStudy(file, ["samples=1e6"])).spec);
  expect(stdout).toMatch(/1000000 trajectories of 320 steps[\s\S]*Estimated cost: [\d.]+ (s|min) on one core/);
});

test("list names everything and shows defaults, and example prints a job", async () => {
  const [all, method, model, printed] = await Promise.all(
    [["list"], ["list", "fssh2"], ["list", "spin-boson"], ["example", "own-model"]].map((args) => diabat(args)),
  );
  for (const name of [...[...METHODS, ...MODELS].map((item) => item.name), ...EXAMPLES])
    expect(all.stdout).toContain(`  ${name} `);
  expect(method.stdout).toMatch(/rescale +default coupling +coupling \| momentum/);
  expect(model.stdout).toMatch(/cutoff +default 2.5 +energy/);
  expect(parse(printed.stdout)).toEqual(example("own-model"));
});
