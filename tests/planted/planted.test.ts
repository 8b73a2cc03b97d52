import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { METHOD_NAMES } from "../../core/methods/registry.js";
import { ROOT } from "../support/processes.js";
import { PLANTED } from "./errors.js";

test("every method has errors to plant, and each still finds its one place", () => {
  expect(new Set(PLANTED.map(({ method }) => method))).toEqual(new Set(METHOD_NAMES));
  const lost = PLANTED.filter(
    ({ file, right }) => fs.readFileSync(path.join(ROOT, file), "utf8").split(right).length !== 2,
  );
  expect(lost).toEqual([]);
});
