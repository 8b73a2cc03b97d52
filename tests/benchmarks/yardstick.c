/* The benchmark jobs, each fused and vectorised by hand for its one model (x86-64, GCC).
 *
 *   cc -O2 -march=native -ffp-contract=off -fschedule-insns -fsched-pressure -DWIDTH=8 yardstick.c -lm
 *   WIDTH is doubles per vector: 2 matches WebAssembly SIMD, 4 is AVX2, 8 is AVX-512.
 *   ./a.out tully|spin-boson TRAJECTORIES
 *   ./a.out beads STEPS
 *
 * Prints trajectory-steps per CPU-second and the final population, which must agree with
 * examples/bench-tully.yaml and examples/bench-spin-boson.yaml. For beads it prints the spread of the ring in its well. */
#include <immintrin.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

typedef double Real __attribute__((vector_size(8 * WIDTH)));
typedef long Mask __attribute__((vector_size(8 * WIDTH)));
#define GROUPS 4 /* independent vectors in flight hide latency */
#define EACH_GROUP _Pragma("GCC unroll 4") for (int g = 0; g < GROUPS; g++)
#define EACH_LANE for (int l = 0; l < WIDTH; l++)
#define INLINE static inline __attribute__((always_inline))

static unsigned long counter;
static double uniform(void) { /* SplitMix64, in (0, 1) */
  unsigned long z = counter += 0x9e3779b97f4a7c15;
  z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
  z = (z ^ z >> 27) * 0x94d049bb133111eb;
  return (((z ^ z >> 31) >> 11) + 0.5) * 0x1p-53;
}
static void normal_pair(double *a, double *b) {
  double u, v, s;
  do u = 2 * uniform() - 1, v = 2 * uniform() - 1, s = u * u + v * v; while (s >= 1);
  s = sqrt(-2 * log(s) / s);
  *a = u * s, *b = v * s;
}

INLINE Real pick(Mask m, Real a, Real b) { return (Real)((m & (Mask)a) | (~m & (Mask)b)); }

#if WIDTH == 8
INLINE int any(Mask m) { return _mm512_test_epi64_mask((__m512i)m, (__m512i)m); }
INLINE Real root(Real x) { return _mm512_sqrt_pd(x); }
#elif WIDTH == 4
INLINE int any(Mask m) { return _mm256_movemask_pd((Real)m); }
INLINE Real root(Real x) { return _mm256_sqrt_pd(x); }
#else
INLINE int any(Mask m) { return _mm_movemask_pd((Real)m); }
INLINE Real root(Real x) { return _mm_sqrt_pd(x); }
#endif

static const double ROUND = 0x1.8p52;
static const double TAYLOR[] = {1, 1, 1. / 2, 1. / 6, 1. / 24, 1. / 120, 1. / 720, 1. / 5040, 1. / 40320, 1. / 362880,
  1. / 3628800, 1. / 39916800, 1. / 479001600, 1. / 6227020800, 1. / 87178291200, 1. / 1307674368000, 1. / 20922789888000};
/* Sum of TAYLOR[first + 2 k] y^k up to index last. */
INLINE Real alternate_terms(Real y, int first, int last) {
  Real sum = y * TAYLOR[last];
  _Pragma("GCC unroll 8") for (int i = last - 2; i > first; i -= 2) sum = (sum + TAYLOR[i]) * y;
  return sum + TAYLOR[first];
}
INLINE Real exponential(Real x) {
  x = pick(x < -700, (Real){} - 700, x);
  Real shifted = x * M_LOG2E + (ROUND + 1023), k = shifted - (ROUND + 1023);
  Real r = x - k * 6.93147180369123816490e-01 - k * 1.90821492927058770002e-10, y = r * r;
  return (alternate_terms(y, 0, 12) + r * alternate_terms(y, 1, 13)) * (Real)((Mask)shifted << 52);
}
INLINE void rotation(Real x, Real *s, Real *c) { /* quarter angle, doubled twice */
  Real r = (x - (x * (0.5 / M_PI) + ROUND - ROUND) * (2 * M_PI)) * 0.25, y = -r * r;
  Real s1 = r * alternate_terms(y, 1, 15), c1 = alternate_terms(y, 0, 16), s2 = 2 * s1 * c1, c2 = c1 * c1 - s1 * s1;
  *s = 2 * s2 * c2, *c = c2 * c2 - s2 * s2;
}

typedef struct { Real x, y, z; } Bloch;
INLINE void precess(Bloch *b, Real nx, Real nz, Real angle) {
  Real s, c;
  rotation(angle, &s, &c);
  Real along = (nx * b->x + nz * b->z) * (1 - c);
  *b = (Bloch){b->x * c - nz * b->y * s + nx * along, b->y * c + (nz * b->x - nx * b->z) * s, b->z * c + nx * b->y * s + nz * along};
}

/* FSSH-2 on Tully's first model. A hop comes when the product of staying probabilities falls below one uniform draw. */
static double tully(void) {
  const double dt = 5, mass = 2000;
  Real x[GROUPS], p[GROUPS], force[GROUPS], side[GROUPS], active[GROUPS], survival[GROUPS], energy[GROUPS];
  Bloch spin[GROUPS];
  EACH_GROUP {
    force[g] = (Real){}, x[g] = force[g] - 10, p[g] = force[g] + 20, side[g] = force[g] - 1, active[g] = force[g] + 1;
    spin[g] = (Bloch){.z = active[g]};
    EACH_LANE survival[g][l] = 1 / uniform();
  }
  for (int step = 0; step < 400; step++) {
    Mask due = {};
    EACH_GROUP {
      p[g] += force[g] * (dt / 2), x[g] += p[g] * (dt / mass);
      Real decay = exponential(-1.6 * pick(x[g] < 0, -x[g], x[g])), rise = 0.01 * (1 - decay);
      Real bias = pick(x[g] < 0, -rise, rise), coupling = 0.005 * exponential(-x[g] * x[g]);
      energy[g] = root(bias * bias + coupling * coupling);
      Real inverse = 1 / energy[g], nz = bias * inverse, nx = coupling * inverse;
      force[g] = -side[g] * (nz * 0.016 * decay - nx * 2 * x[g] * coupling), p[g] += force[g] * (dt / 2);
      precess(&spin[g], nx, nz, 2 * dt * energy[g]);
      Real now = 0.5 * (1 + side[g] * (nx * spin[g].x + nz * spin[g].z));
      survival[g] = pick(now < active[g], survival[g] * now / active[g], survival[g]), active[g] = now;
      due |= survival[g] < 1;
    }
    if (any(due)) EACH_GROUP EACH_LANE if (survival[g][l] < 1) {
      double squared = p[g][l] * p[g][l] + 4 * mass * side[g][l] * energy[g][l];
      if (squared > 0) p[g][l] = copysign(sqrt(squared), p[g][l]), side[g][l] *= -1, force[g][l] *= -1, active[g][l] = 1 - active[g][l];
      survival[g][l] = 1 / uniform();
    }
  }
  double upper = 0;
  EACH_GROUP EACH_LANE upper += side[g][l] > 0;
  return upper;
}

enum { MODES = 100 };
static double frequency[MODES], stiffness[MODES], coupling[MODES], spread[MODES];
static void discretise_bath(void) {
  const double kondo = 0.1, cutoff = 2.5, highest = 10, beta = 5, spacing = cutoff * (1 - exp(-highest / cutoff)) / MODES;
  for (int j = 0; j < MODES; j++) {
    double w = frequency[j] = -cutoff * log(1 - (j + 1) * spacing / cutoff);
    stiffness[j] = w * w, coupling[j] = w * sqrt(kondo * spacing), spread[j] = sqrt(w / 2 / tanh(beta * w / 2));
  }
}

/* Ehrenfest on the spin-boson model: leapfrog for the bath, an exact rotation for the spin. */
static double spin_boson(void) {
  const double dt = 0.01;
  static Real q[MODES][GROUPS], p[MODES][GROUPS];
  Bloch spin[GROUPS];
  EACH_GROUP spin[g] = (Bloch){.z = (Real){} + 1};
  for (int j = 0; j < MODES; j++) EACH_GROUP EACH_LANE {
    double a, b;
    normal_pair(&a, &b);
    q[j][g][l] = a * spread[j] / frequency[j], p[j][g][l] = b * spread[j];
  }
  for (int step = 0; step < 1000; step++) {
    Real bias[GROUPS];
    EACH_GROUP bias[g] = (Real){} + 1;
    for (int j = 0; j < MODES; j++) EACH_GROUP {
      p[j][g] -= dt * (stiffness[j] * q[j][g] + coupling[j] * spin[g].z), q[j][g] += dt * p[j][g];
      bias[g] += coupling[j] * q[j][g];
    }
    EACH_GROUP {
      Real energy = root(bias[g] * bias[g] + 1), nx = 1 / energy;
      precess(&spin[g], nx, bias[g] * nx, 2 * dt * energy);
    }
  }
  double first = 0;
  EACH_GROUP EACH_LANE first += (1 + spin[g].z[l]) / 2;
  return first;
}

/* One electron of 1,024 beads in model electron-sb2, with its solvent coordinate and bath. The lanes are the beads. */
enum { BEADS = 1024, SOLVENT_MODES = 12 };
typedef double Unaligned __attribute__((vector_size(8 * WIDTH), aligned(8)));
INLINE Real magnitude(Real x) { return (Real)((Mask)x & ~(Mask)(-(Real){})); }
static double beads(long steps) {
  const double dt = 0.3, beta = 1052.583, site = 5.15, phi = 3 / site, mu = 0.0114265, mass = 1836, w = 0.00228;
  const double inner = 3.05, outer = 7.086414, curvature = 0.15748, spring = BEADS / beta * (BEADS / beta);
  static double ring[2][BEADS + 2 * WIDTH] __attribute__((aligned(64))), v[BEADS] __attribute__((aligned(64)));
  double *q = ring[0] + WIDTH, *next = ring[1] + WIDTH, s = -1.2, vs = 0, unused;
  double x[SOLVENT_MODES], vx[SOLVENT_MODES] = {}, k[SOLVENT_MODES], c[SOLVENT_MODES];
  for (int j = 0; j < SOLVENT_MODES; j++) {
    double frequency = -w * log((j + 0.5) / SOLVENT_MODES);
    k[j] = frequency * frequency, c[j] = frequency * sqrt(2 * mass * w * w / (SOLVENT_MODES * M_PI)), x[j] = c[j] * s / k[j];
  }
  /* Twice the thermal kinetic energy, since the ring starts at the bottom of its well. */
  for (int a = 0; a < BEADS; a++) q[a] = site, normal_pair(&v[a], &unused), v[a] *= sqrt(2 * BEADS / beta);
  for (long step = 0; step < steps; step++) {
    Real dipole = {};
    q[-1] = q[BEADS - 1], q[BEADS] = q[0];
    for (int a = 0; a < BEADS; a += WIDTH * GROUPS) EACH_GROUP {
      int at = a + g * WIDTH;
      Real here = *(Real *)(q + at), r = magnitude(here), gap = (r - site) * (r + site);
      Real outward = pick(r < site, 12 * site * r, -6 * (r * r + site * site)) / (gap * gap);
      outward = pick((r - inner) * (r - outer) <= 0, curvature * (inner + outer) - 2 * curvature * r, outward);
      Real t = 1 - 2 / (exponential(2 * phi * here) + 1);
      Real force = pick(here < 0, -outward, outward) - mu * phi * s * (1 - t * t);
      force += spring * (*(Unaligned *)(q + at - 1) + *(Unaligned *)(q + at + 1) - 2 * here);
      dipole += t, *(Real *)(v + at) += dt * force, *(Real *)(next + at) = here + dt * *(Real *)(v + at);
    }
    double force = -mass * w * w * s, *old = q;
    EACH_LANE force -= mu / BEADS * dipole[l];
    for (int j = 0; j < SOLVENT_MODES; j++) {
      double stretch = x[j] - c[j] / k[j] * s;
      force += c[j] * stretch, vx[j] -= dt * k[j] * stretch, x[j] += dt * vx[j];
    }
    vs += dt / mass * force, s += dt * vs, q = next, next = old;
  }
  double sum = 0, squares = 0;
  for (int a = 0; a < BEADS; a++) sum += q[a] / BEADS, squares += q[a] * q[a] / BEADS;
  return sqrt(squares - sum * sum);
}

int main(int argc, char **argv) {
  if (argc != 3) return fputs("usage: yardstick tully|spin-boson TRAJECTORIES, or beads STEPS\n", stderr), 2;
  if (!strcmp(argv[1], "beads")) {
    double spread = beads(atol(argv[2]));
    return printf("%.4g steps/s, spread %.4f\n", atol(argv[2]) * (double)CLOCKS_PER_SEC / clock(), spread), 0;
  }
  int hopping = !strcmp(argv[1], "tully");
  long done = 0, wanted = atol(argv[2]);
  double sum = 0;
  discretise_bath();
  clock_t start = clock();
  for (; done < wanted; done += WIDTH * GROUPS) sum += hopping ? tully() : spin_boson();
  double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
  printf("%.4g steps/s, population %.4f\n", done * (hopping ? 400 : 1000) / seconds, sum / done);
}
