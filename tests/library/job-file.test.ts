/** Job files as people save and type them. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { loadStudy } from "../../library/job-file/load.js";
import { jobFile } from "../support/processes.js";
import { resolveStudy } from "../support/resolve.js";
import { EXAMPLES, example } from "../support/solve.js";

const CLEAN = `title: Größe
samples: 1000000
temperature: 300 K
model:
  parameters: { A: 0.001, a: 200 cm^-1, k: 2 }
  coordinates: { X: { mass: 12 amu } }
  potential: [["A*X", "a"], ["a", "-A*X"]]
initial:
  state: { adiabatic: 0 }
  position: [-1.5 angstrom]
method:
  name: fssh2
  rescale: momentum
  by-state: true
time:
  step: 0.5 fs
  end: 10 fs
scan:
  model.parameters.a: [0.002, 0.003]
  method.frustrated: [keep, reverse]
`;

async function load(text, settings = []) {
  const notes = [];
  const { spec, axes, points } = await loadStudy(jobFile(text).file, settings, (note) => notes.push(note));
  return { spec, axes, points: points.map(({ job }) => job.spec), notes };
}

const clean = await load(CLEAN);
const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

test.each([
  ["UTF-16 with no mark", Buffer.from(CLEAN, "utf16le")],
  ["big-endian UTF-16 with no mark", Buffer.from(CLEAN, "utf16le").swap16()],
  ["two byte-order marks", `\ufeff\ufeff${CLEAN}`],
  ["CR line ends and a Ctrl-Z", `${CLEAN.replaceAll("\n", "\r")}\x1a`],
  ["a Windows-1252 comment in UTF-8", bytes("# 1 ", [0xc5, 0x96], "\n", CLEAN)],
  ["a Shift JIS comment", bytes("# ", [0x93, 0xfa, 0x96, 0x7b, 0x8c, 0xea], "\n", CLEAN)],
  ["tabs for indentation", CLEAN.replace(/^ {2}/gm, "\t")],
  ["one stray tab", CLEAN.replace("  end:", "\tend:")],
  ["tabs after colons", CLEAN.replaceAll(": ", ":\t")],
  ["no-break spaces", CLEAN.replaceAll(" ", "\u00a0")],
  ["a fence of Markdown", `\`\`\`yaml\n${CLEAN}\`\`\`\n`],
  ["a key for its schema", `$schema: job.schema.json\n${CLEAN}`],
])("a file with %s means the same", async (_, text) => {
  expect(await load(text)).toEqual(clean);
});

test.each([
  ["method:\n  name: fssh2\n  rescale: momentum", "METHOD:\n  Name: FSSH2\n  ReScale: Momentum"],
  ["scan:\n  model.parameters.a", "Scan:\n  Model.Parameters.a"],
  ["method.frustrated: [keep, reverse]", "Method.FRUSTRATED: [Keep, REVERSE]"],
  ["{ mass: 12 amu }", "{ Mass: 12 AMU }"],
  ["by-state: true", "by–state: Yes"],
  ["name: fssh2", "name: “fssh2”"],
  ["300 K", "300k"],
  ["300 K", "3d2 Kelvin"],
  ["A: 0.001", "A: 1d-3"],
  ["A: 0.001", "A: 1.0D−03"],
  ["A: 0.001", "A: 1×10⁻³"],
  ...["1e6", '"1e6"', "1d6", "1_000_000", "1 000 000", "10^6", "1000000.0"].map((count) => ["1000000", count]),
  ...["−1.5 Å", "–1.5\u212b", "-1.5 A\u030a", "-1.5 Ångström", "-1.5\u2009Angstroms"].map((x) => ["-1.5 angstrom", x]),
  ["0.5 fs", ".5FS"],
])("%j may be typed as %j", async (from, to) => {
  expect(await load(CLEAN.replace(from, to))).toEqual(clean);
});

test.each([
  ["step: 0.5 fs", "step: 0,5 fs", /:16:3 {2}time.step is "0,5 fs", which has a comma. Write decimals with a point/],
  ["A: 0.001", "A: 0,001", /:5:20 {2}"0,001" has a comma, and is read as two values/],
  ["[-1.5 angstrom]", "[-1,5]", /has 2 values.* Note: "-1,5" has a comma/],
  ["1000000", "1,000,000", /samples is "1,000,000", which has a comma/],
  ['"A*X"', '"0,5*X"', /has a comma in a number at character 2/],
  ["samples:", "Samples: 5\nsamples:", /:\d:1 {2}samples appears twice, in different letter case/],
  ["  method.frustrated:", "  Method.frustrated: [keep]\n  method.frustrated:", /appears twice/],
  ["samples:", "// A comment\nsamples:", /:2:1 {2}A comment starts with #/],
  ["300 K", "300", /temperature needs its unit/],
  ["A: 0.001", "A: 5 MeV", /"MeV", whose capital M means a million/],
  ['"A*X"', '"A*x"', /unknown name "x". Did you mean "X"/],
  ['"A*X"', '"2 k"', /has "k" at character 3 where an operator/],
  ['"A*X"', '"2 K*1"', /where an operator/],
  ["  state: { adiabatic: 0 }", "  state:\n\tadiabatic: 0", /:10:1 {2}This line is indented with a tab, and its depth/],
  ["rescale: momentum", "Rescale: Momentun", /:13:3 {2}method.rescale cannot be "Momentun". Did you mean "momentum"/],
])("changing %j to %j is refused with the cause", async (from, to, message) => {
  await expect(load(CLEAN.replace(from, to))).rejects.toThrow(message);
});

test("a title keeps its no-break spaces, and a constant its unit beside a name like it", async () => {
  const job = { ...parse(CLEAN), title: "1\u00a0fs" };
  for (const text of [JSON.stringify(job), CLEAN.replace("Größe", job.title)])
    expect((await load(text)).spec.title).toBe(job.title);
  await load(CLEAN.replace("k: 2", "cm: 2").replace('"A*X"', "200 cm^-1"));
});

test("a value that is not UTF-8 is never taken on trust", async () => {
  const titled = (...title) => load(bytes("title: ", title, CLEAN.slice(CLEAN.indexOf("\n"))));
  const western = await titled(0x31, 0x96, 0x32, 0x20, 0xc5);
  expect(western).toMatchObject({
    spec: { title: "1–2 Å" },
    notes: [expect.stringMatching(/:1:8 .*As Windows-1252 it reads "1–2 Å"/)],
  });
  // Russian in Windows-1251.
  await expect(titled(0xcf, 0xf0, 0xe8, 0xe2, 0xe5, 0xf2)).rejects.toThrow(
    /:1:8 .*another encoding: save the file as UTF-8/,
  );
});

test("a list that may have decimal commas is accepted with a note", async () => {
  const { notes } = await load(CLEAN.replace("[0.002, 0.003]", "[0,2, 0,3]"));
  expect(notes).toEqual([expect.stringMatching(/"0,2" has a comma, and is read as two values/)]);
  expect((await load(CLEAN.replace("[0.002, 0.003]", "[1,2,3]"))).notes).toEqual([]);
});

test("--set takes our keys in any case, keeps the user's names apart, removes with null and reaches into a scan", async () => {
  const { spec } = await load(CLEAN, [
    "Model.Parameters.A=5",
    "Initial.Position[0]=−2",
    "TEMPERATURE=null",
    "scan.Time.Step=[0.5 fs]",
  ]);
  expect(spec).toMatchObject({
    model: { parameters: { A: 5, k: 2 } },
    initial: { position: [-2] },
    scan: { "time.step": ["0.5 fs"] },
  });
  expect(spec.temperature).toBeUndefined();
  await expect(load(CLEAN, ["Time.Step=3 eV"])).rejects.toThrow(/^--set Time.Step=3 eV {2}time.step needs/);
  await expect(load(CLEAN, ["samples="])).rejects.toThrow(/has no value/);
});

test("every example means the same with our keys and names in random case", () => {
  // `atoms` holds what was read from a file.
  const usersOwn = /^(atoms|parameters|coordinates|observables|distributions|lifetimes|stop-outside|grid|positions)$/;
  const study = (job) => resolveStudy(job).points.map((point) => point.job.spec);
  for (const [k, name] of EXAMPLES.entries()) {
    const coins = fc.sample(fc.infiniteStream(fc.boolean()), { numRuns: 1, seed: k })[0];
    const recased = (word) => word.replace(/[a-z]/g, (letter) => (coins.next().value ? letter.toUpperCase() : letter));
    const shout = (value, key = "") => {
      if (Array.isArray(value)) return value.map((item) => shout(item));
      if (typeof value !== "object") return key === "name" ? recased(value) : value;
      const isKept = usersOwn.test(key) || /(^|\.)parameters$/.test(key);
      const spell = (inner) => (isKept || /parameters\./.test(inner) ? inner : recased(inner));
      return Object.fromEntries(
        Object.entries(value).map(([inner, part]) => [spell(inner), isKept ? part : shout(part, inner)]),
      );
    };
    expect(study(shout(example(name))), name).toEqual(study(example(name)));
  }
});

const laughs = [...Array(12).keys()].map((k) => `a${k + 1}: &a${k + 1} [${Array(9).fill(`*a${k}`)}]`).join("\n");

test.each([
  ["file size", `#${"x".repeat(4 << 20)}`, /larger than 4 MB/],
  ["aliases", `a0: &a0 x\n${laughs}`, /aliases .* cannot be expanded/],
  [
    "size with aliases written out",
    `a: &a ${"x".repeat(100_000)}\nb: [${Array(500).fill("*a")}]`,
    /over 8000000 values/,
  ],
  ["nesting", `a: ${"[".repeat(100_000)}`, /nested over 40 levels/],
  ["depth of a formula", CLEAN.replace("A*X", `${"(".repeat(200)}X${")".repeat(200)}`), /nested over 100 levels/],
  ["points of a scan", `${CLEAN}  seed: [${[...Array(5000).keys()]}]`, /20000 points, and the limit is 10000/],
  ["output of a point", CLEAN.replace("end: 10 fs", "end: 1 ns\n  every: 1 fs"), /gives 1000001 output times/],
  [
    "output of a scan",
    JSON.stringify({
      ...parse(CLEAN),
      time: { step: 1, end: 20_000, every: 1 },
      scan: { seed: [...Array(5000).keys()] },
    }),
    /scan gives over 25000000 numbers/,
  ],
  ["text", Buffer.from([0x50, 0x4b, 3, 4, 0, 0]), /not plain text/],
])("a file beyond the limit on %s is refused", async (_, text, message) => {
  await expect(load(text)).rejects.toThrow(message);
});
