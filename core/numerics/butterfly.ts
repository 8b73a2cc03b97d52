/** Short Fourier transforms written out on symbolic numbers. Roots such as 1 and -i fold away. */
import { Complex } from "../kernel/complex.js";
import { cos, sin } from "../kernel/scalar.js";

/** value exp(-2 pi i k / n), for k below n/2. */
function turn(value: Complex, k: number, n: number): Complex {
  const { re, im } = value;
  if (k === 0) return value;
  if (4 * k === n) return new Complex(im, re.neg());
  return value.mul(new Complex(cos((2 * Math.PI * k) / n), -sin((2 * Math.PI * k) / n)));
}

/** Elements k and n - k share their cosine, and their sines differ in sign alone. */
function oddButterfly([first, ...rest]: readonly Complex[]): Complex[] {
  const n = rest.length + 1;
  const pairs = rest.slice(0, rest.length / 2).map((value, k) => [value, rest[n - 2 - k]]);
  const [sums, differences] = [pairs.map(([a, b]) => a.add(b)), pairs.map(([a, b]) => a.sub(b))];
  const halves = pairs.map((_, j) => {
    const angle = (k: number): number => (2 * Math.PI * (((j + 1) * (k + 1)) % n)) / n;
    const even = sums.reduce((total, value, k) => total.add(value.scale(cos(angle(k)))), first);
    const odd = differences.reduce((total, value, k) => total.add(value.scale(sin(angle(k)))), new Complex(0));
    return [even.add(turn(odd, 1, 4)), even.sub(turn(odd, 1, 4))];
  });
  return [
    sums.reduce((total, value) => total.add(value), first),
    ...halves.map(([lower]) => lower),
    ...halves.map(([, upper]) => upper).reverse(),
  ];
}

/** The sum of values[j] exp(-2 pi i j k / n), for each k. */
export function butterfly(values: readonly Complex[]): Complex[] {
  const n = values.length;
  if (n % 2 === 1) return oddButterfly(values);
  const [even, odd] = [0, 1].map((parity) => butterfly(values.filter((_, k) => k % 2 === parity)));
  const turned = odd.map((value, k) => turn(value, k, n));
  return [...even.map((value, k) => value.add(turned[k])), ...even.map((value, k) => value.sub(turned[k]))];
}
