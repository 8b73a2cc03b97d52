/** Opens reports in Chromium, and measures where it puts their text. */
import fs from "node:fs";
import path from "node:path";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { diabat, jobFile, scratchFolder } from "../support/processes.js";
import { example } from "../support/solve.js";

/** Runs in the page. Lists the labels that overlap, leave their plot or are too small, and whatever is wider than the page. */
function faultsOfPage() {
  for (const fold of document.querySelectorAll("details")) fold.open = true;
  const faults = [];
  const plots = [...document.querySelectorAll("svg[role=img]")];
  for (const plot of plots) {
    const frame = plot.getBoundingClientRect();
    const scale = frame.width / plot.viewBox.baseVal.width;
    const texts = [...plot.querySelectorAll("text")].filter((text) => text.textContent.trim());
    const boxes = texts.map((text) => text.getBoundingClientRect());
    const where = plot.querySelector("title").textContent;
    for (const [k, box] of boxes.entries()) {
      const label = `${where}: "${texts[k].textContent}"`;
      if (box.left < frame.left || box.right > frame.right || box.top < frame.top || box.bottom > frame.bottom)
        faults.push(`${label} is cut off`);
      // 85 mm are 241 points.
      const size = Number.parseFloat(getComputedStyle(texts[k]).fontSize);
      if ((241 * size) / plot.viewBox.baseVal.width < 7 || size * scale < 10) faults.push(`${label} is too small`);
      for (const [j, other] of boxes.slice(0, k).entries()) {
        const across = Math.min(box.right, other.right) - Math.max(box.left, other.left);
        const down = Math.min(box.bottom, other.bottom) - Math.max(box.top, other.top);
        if (across > 1 && down > 1) faults.push(`${label} overlaps "${texts[j].textContent}"`);
      }
    }
  }
  for (const box of document.querySelectorAll("html, .card, figure"))
    if (box.scrollWidth > box.clientWidth + 1) faults.push(`${box.tagName} ${box.className} is too wide`);
  if (document.querySelector("script, img, iframe, u")) faults.push("a user's text has become markup");
  return { faults, plots: plots.length, text: document.documentElement.textContent };
}

let browser;
beforeAll(async () => {
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
});
afterAll(() => browser?.close());

async function look(file, width) {
  const page = await browser.newPage({ viewport: { width, height: 800 } });
  await page.goto(`file://${file}`);
  return page.evaluate(faultsOfPage).finally(() => page.close());
}

const MARKUP = `<u>&amp;"'</text><script>1</script>`;
const sites = Array.from({ length: 13 }, (_, n) => n);
const WORDY = {
  title: `${MARKUP} ${"W".repeat(90)}`,
  samples: 16,
  model: {
    coordinates: { a_rather_long_name_for_the_stretch_of_a_bond: { mass: "12 amu" } },
    labels: sites.map((n) => (n === 6 ? MARKUP : `${n % 2 ? "WWWW MMMM charge transfer" : "電荷移動"} number ${n}`)),
    potential: sites.map((m) => sites.map((n) => (Math.abs(m - n) === 1 ? "300 cm^-1" : 0))),
  },
  initial: { state: { diabatic: 6 }, position: ["1 angstrom"], width: ["0.1 angstrom"] },
  observables: {
    [`the share ${"of everything ".repeat(9)}`]: 1e-7,
    [MARKUP]: "1e9 * a_rather_long_name_for_the_stretch_of_a_bond",
  },
  method: { name: "ehrenfest" },
  time: { step: "0.5 fs", end: "60 fs", every: "2 fs" },
  output: {
    reference: [
      {
        result: "diabatic-population",
        file: [
          [0, 1],
          [30, 0.2],
        ],
        units: ["fs"],
        label: MARKUP,
        columns: [{ state: 6 }],
      },
    ],
  },
};

const JOBS = {
  "13 states with long names": WORDY,
  "a scan of methods": example("hopping-against-exact", {
    samples: 64,
    scan: { "method.name": ["fssh2", "ehrenfest", "mmst", "wavepacket"] },
  }),
  "pyrazine in 24 modes": {
    samples: 16,
    model: { name: "pyrazine", parameters: { modes: 24 } },
    initial: { state: { diabatic: 1 } },
    method: { name: "ehrenfest" },
    time: { step: "0.2 fs", end: "60 fs", every: "2 fs" },
  },
  "a ring of 1,024 sites": {
    samples: 8,
    model: {
      ring: { sites: 1024, energies: 0, hopping: -1 },
      baths: [{ state: "each", frequencies: [0.5], couplings: [0.5] }],
    },
    beta: 1,
    initial: { state: { diabatic: 512 } },
    method: { name: "ehrenfest" },
    time: { step: 0.05, end: 10, every: 0.5 },
  },
  "a distribution, a group and a lifetime": example("lifetime", { samples: 64 }),
  "a scan of numbers": example("momentum-scan", { samples: 16 }),
  "a rate": example("double-well-rate", { samples: 200 }),
  "rates by many theories": example("rate-theory"),
  "a free-energy surface": example("free-energy"),
  ...Object.fromEntries(
    ["dvr", "instanton", "mqc-ivr", "semiclassical-liouville", "spin-path-integral", "mv-rpmd"].map((name) => [
      name,
      example(name, { samples: 128 }),
    ]),
  ),
};

test.each(Object.keys(JOBS))("the report of %s has no label that overlaps or is cut off", async (name) => {
  const { file, out } = jobFile(JOBS[name]);
  const { code, stdout, stderr } = await diabat(["run", file, "--out", out]);
  expect(code, stderr).toBe(0);
  expect(stdout.split("\n").filter((line) => line.length > 80 && !line.startsWith("Report:"))).toEqual([]);
  for (const width of [1280, 375]) {
    const { faults, plots, text } = await look(path.join(out, "report.html"), width);
    expect(faults).toEqual([]);
    expect(plots).toBeGreaterThan(1);
    expect(text).not.toMatch(/could not be drawn|is not drawn/);
    if (JOBS[name] === WORDY) expect(text).toContain(MARKUP);
  }
  const [plot] = fs.readdirSync(path.join(out, "plots"));
  expect(await look(path.join(out, "plots", plot), 800)).toMatchObject({ faults: [], plots: 1 });
});

test("the measurement finds labels that do overlap or are cut off", async () => {
  const file = path.join(scratchFolder(), "bad.html");
  const texts = '<text x="5" y="30">first</text><text x="15" y="35">second</text><text x="290" y="30">third</text>';
  fs.writeFileSync(file, `<svg role="img" width="300" viewBox="0 0 300 90"><title>t</title>${texts}</svg>`);
  expect((await look(file, 400)).faults).toEqual(['t: "second" overlaps "first"', 't: "third" is cut off']);
});
