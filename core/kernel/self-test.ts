/** A small kernel that uses every kind of operation. Machines or back ends that round differently give different numbers. */
import { concatenate } from "../numerics/arrays.js";
import { exp, log } from "./elementary/exponential.js";
import { sincos } from "./elementary/trigonometric.js";
import type { Backend } from "./kernel.js";
import { compilePointwise } from "./pointwise.js";
import { RandomStream, stageKey } from "./random.js";

export function selfTest(backend: Backend): Float64Array {
  const run = compilePointwise(
    1,
    ([unit]) => {
      const random = new RandomStream(stageKey(0, "self-test"));
      random.start(unit);
      const u = random.uniform();
      const { sin, cos } = sincos(u.mul(unit.square().square()));
      // The exponential reaches subnormal numbers, and a fused multiply-add would change the last term.
      return [exp(u.mul(-40).sub(705)), log(u), sin.min(u), cos.div(u.sqrt()), u.mul(u).sub(u.add(1).mul(u.sub(1)))];
    },
    backend,
  );
  return concatenate(run([Array.from({ length: 64 }, (_, unit) => unit)]));
}
