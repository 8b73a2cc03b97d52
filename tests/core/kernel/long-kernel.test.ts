import { expect, test } from "vitest";
import { repeat } from "../../../core/kernel/control.js";
import { compiled } from "../../support/kernels.js";

test("a kernel with more values than WebAssembly has locals gives the bits of plain arithmetic", () => {
  // Early values are needed again much later, and some from outside the loop.
  const run = compiled(1, ([x]) => {
    const outer = Array.from({ length: 50 }, (_, k) => x.add(k + 1).reciprocal());
    return [
      repeat(3, x, (start) => {
        const values = [start];
        for (let k = 0; k < 20_000; k++)
          values.push(
            values[k]
              .mul(outer[k % 50])
              .add(values[k >> 1])
              .sqrt(),
          );
        return values.at(-1).add(start);
      }),
    ];
  });
  let wanted = 0.7;
  for (let round = 0; round < 3; round++) {
    const values = [wanted];
    for (let k = 0; k < 20_000; k++) values.push(Math.sqrt(values[k] * (1 / (0.7 + ((k % 50) + 1))) + values[k >> 1]));
    wanted += values.at(-1);
  }
  expect(run([0.7])).toEqual([[wanted]]);
});
