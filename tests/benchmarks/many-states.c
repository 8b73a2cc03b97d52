/* The many-state benchmark jobs, explicitly vectorised (x86-64, GCC). Build as yardstick.c, and choose the job:
 *
 *   cc -O2 -march=native -ffp-contract=off -DWIDTH=8 -DEXCITON many-states.c -lm            examples/bench-exciton.yaml
 *   cc ... -DEXCITON -DHOPPING                                                              the same with fssh2
 *   cc ... -DSITES=32                                                                       examples/bench-chain.yaml
 *   ./a.out TRAJECTORIES
 *
 * Prints trajectory-steps per CPU-second, the final population of the first site (of the lowest adiabatic state with
 * HOPPING), and the largest error of the norm. Mean-field motion needs no eigenvectors: the amplitudes follow a Taylor
 * series of the sparse matrix. Hopping starts each diagonalisation from the eigenvectors of the step before. */
#include <immintrin.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

typedef double Real __attribute__((vector_size(8 * WIDTH)));
typedef long Mask __attribute__((vector_size(8 * WIDTH)));
#define EACH(n) _Pragma("GCC unroll 8") for (int n = 0; n < SITES; n++)
#define EACH_LANE for (int l = 0; l < WIDTH; l++)
#define INLINE static inline __attribute__((always_inline))

#ifdef EXCITON
enum { SITES = 7, MODES = 40, STEPS = 2000, TERMS = 8 };
#define CM (1 / 219474.6313632)
#define FS 41.341373335
static const double DT = 0.5 * FS, BETA = 1 / (300 * 3.166811563e-6), UNIT = CM;
static const double H[7][7] = {{200, -87.7, 5.5, -5.9, 6.7, -13.7, -9.9}, {-87.7, 320, 30.8, 8.2, 0.7, 11.8, 4.3},
  {5.5, 30.8, 0, -53.5, -2.2, -9.6, 6.0}, {-5.9, 8.2, -53.5, 110, -70.7, -17.0, -63.3}, {6.7, 0.7, -2.2, -70.7, 270, 81.1, -1.3},
  {-13.7, 11.8, -9.6, -17.0, 81.1, 420, 39.7}, {-9.9, 4.3, 6.0, -63.3, -1.3, 39.7, 230}};
#define SITE_ENERGY(n) ((H[n][n] - 210) * UNIT)
INLINE Real neighbours(const Real *c, int n) {
  Real sum = {};
  EACH(m) if (m != n) sum += H[n][m] * UNIT * c[m];
  return sum;
}
static void mode(int j, double *w, double *c) { /* Debye, in modes of equal reorganisation energy */
  const double cutoff = 0.02 / FS, top = atan(2500 * CM / cutoff);
  *w = cutoff * tan((j + 1) * top / MODES), *c = *w * sqrt(2 * 35 * CM * top / (M_PI / 2) / MODES);
}
#else
enum { MODES = 1, STEPS = 1000, TERMS = 9 };
static const double DT = 0.02, BETA = 1;
#define SITE_ENERGY(n) 0
INLINE Real neighbours(const Real *c, int n) { return -(c[n ? n - 1 : SITES - 1] + c[n < SITES - 1 ? n + 1 : 0]); }
static void mode(int j, double *w, double *c) { *w = 0.5, *c = 0.5; }
#endif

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

static double frequency[MODES], stiffness[MODES], coupling[MODES], spread[MODES], worst;
static Real q[SITES][MODES], p[SITES][MODES], energy[SITES], re[SITES], im[SITES];

/* Kicks the modes of each site by its occupation, drifts them, and finds the new site energies. */
INLINE void move_baths(const Real *occupation, double kick, double drift) {
  Real sum[SITES];
  EACH(n) sum[n] = (Real){} + SITE_ENERGY(n);
  for (int j = 0; j < MODES; j++) EACH(n) {
    p[n][j] -= kick * (stiffness[j] * q[n][j] + coupling[j] * occupation[n]), q[n][j] += drift * p[n][j];
    sum[n] += coupling[j] * q[n][j];
  }
  EACH(n) energy[n] = sum[n];
}

/* One step of the amplitudes, and the mean of each site's population over it by Simpson's rule. */
INLINE void evolve(Real *mean) {
  Real a[SITES], b[SITES], x[SITES], y[SITES], half_re[SITES], half_im[SITES];
  EACH(n) half_re[n] = a[n] = re[n], half_im[n] = b[n] = im[n], mean[n] = a[n] * a[n] + b[n] * b[n];
  for (int k = 1; k <= TERMS; k++) {
    const double factor = DT / k, half = 1.0 / (1 << k);
    EACH(n) x[n] = factor * (energy[n] * b[n] + neighbours(b, n)), y[n] = -factor * (energy[n] * a[n] + neighbours(a, n));
    EACH(n) re[n] += a[n] = x[n], im[n] += b[n] = y[n], half_re[n] += half * x[n], half_im[n] += half * y[n];
  }
  EACH(n) mean[n] = (mean[n] + 4 * (half_re[n] * half_re[n] + half_im[n] * half_im[n]) + re[n] * re[n] + im[n] * im[n]) * (1. / 6);
}

#ifdef HOPPING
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
INLINE Real pick(Mask m, Real a, Real b) { return (Real)((m & (Mask)a) | (~m & (Mask)b)); }

/* The eigenvectors are the rows. They keep their identity from step to step, and are not sorted. */
static Real vectors[SITES][SITES], level[SITES];
static void diagonalise(void) {
  Real m[SITES][SITES], image[SITES];
  EACH(a) {
    EACH(n) image[n] = energy[n] * vectors[a][n] + neighbours(vectors[a], n);
    EACH(b) if (b <= a) {
      Real sum = {};
      EACH(n) sum += vectors[b][n] * image[n];
      m[a][b] = m[b][a] = sum;
    }
  }
  for (;;) {
    Real off = {};
    EACH(a) EACH(b) if (b < a) off += m[a][b] * m[a][b];
    if (!any(off > 1e-30)) break; /* 1e-12 of the matrix */
    EACH(round) EACH(a) { /* the pairs of one round share no index, so their rotations overlap */
      const int b = (round - a + SITES) % SITES;
      if (b <= a) continue;
      Real gap = 0.5 * (m[b][b] - m[a][a]), radius = root(gap * gap + m[a][b] * m[a][b]);
      Real adjacent = pick(gap < 0, -gap, gap) + radius, scale = 1 / root(2 * radius * adjacent);
      Real c = adjacent * scale, s = m[a][b] * pick(gap < 0, -scale, scale), shift = 2 * s * s * pick(gap < 0, -radius, radius);
      EACH(n) {
        Real u = vectors[a][n], v = vectors[b][n], x = m[a][n], y = m[b][n];
        vectors[a][n] = c * u - s * v, vectors[b][n] = c * v + s * u;
        if (n != a && n != b) m[a][n] = m[n][a] = c * x - s * y, m[b][n] = m[n][b] = c * y + s * x;
      }
      m[a][a] -= shift, m[b][b] += shift, m[a][b] = m[b][a] = (Real){};
    }
  }
  EACH(a) level[a] = m[a][a];
}
INLINE void populations(Real *into) {
  EACH(a) {
    Real x = {}, y = {};
    EACH(n) x += vectors[a][n] * re[n], y += vectors[a][n] * im[n];
    into[a] = x * x + y * y;
  }
}
static int draw(const Real *weight, int l) {
  double total = 0;
  EACH(a) total += weight[a][l];
  total *= uniform();
  for (int a = 0; a < SITES - 1; a++) if ((total -= weight[a][l]) < 0) return a;
  return SITES - 1;
}
/* Rescales along the coupling vector. A frustrated hop changes nothing. */
static int hop(int from, int to, int l) {
  double a = 0, b = 0;
  EACH(n) for (int j = 0; j < MODES; j++) {
    double d = coupling[j] * vectors[from][n][l] * vectors[to][n][l];
    a += d * d / 2, b += d * p[n][j][l];
  }
  double discriminant = b * b - 4 * a * (level[to][l] - level[from][l]);
  if (discriminant < 0) return from;
  double amount = (copysign(sqrt(discriminant), b) - b) / (2 * a);
  EACH(n) for (int j = 0; j < MODES; j++) p[n][j][l] += amount * coupling[j] * vectors[from][n][l] * vectors[to][n][l];
  return to;
}
static double propagate(void) {
  Real before[SITES], now[SITES], flux[SITES], occupation[SITES], active = {}, survival = {};
  EACH(a) EACH(n) vectors[a][n] = (Real){} + (a == n);
  diagonalise(), populations(before);
  EACH_LANE active[l] = draw(before, l), survival[l] = 1 / uniform();
  for (int step = 0; step < STEPS; step++) {
    EACH(n) occupation[n] = (Real){};
    EACH(a) EACH(n) occupation[n] = pick(active == a, vectors[a][n], occupation[n]);
    EACH(n) occupation[n] *= occupation[n];
    move_baths(occupation, step ? DT : DT / 2, DT), diagonalise(), evolve(occupation), populations(now);
    Real had = {}, loss = {}, total = {};
    EACH(a) had = pick(active == a, before[a], had), loss = pick(active == a, before[a] - now[a], loss);
    EACH(a) {
      Real gain = now[a] - before[a], most = pick(gain < loss, gain, loss);
      total += flux[a] = pick(most > 0, most, (Real){}), before[a] = now[a];
    }
    survival *= 1 - total / had;
    if (any(survival < 1)) EACH_LANE if (survival[l] < 1) active[l] = hop(active[l], draw(flux, l), l), survival[l] = 1 / uniform();
  }
  double lowest = 0;
  EACH_LANE {
    int below = 0;
    EACH(a) below += level[a][l] < level[(int)active[l]][l];
    lowest += !below;
  }
  return lowest;
}
#else
static double propagate(void) {
  Real occupation[SITES] = {};
  move_baths(occupation, 0, DT / 2);
  for (int step = 0; step < STEPS; step++) evolve(occupation), move_baths(occupation, DT, DT);
  double first = 0;
  EACH_LANE first += re[0][l] * re[0][l] + im[0][l] * im[0][l];
  return first;
}
#endif

static double trajectories(void) {
  EACH(n) {
    re[n] = (Real){} + (n == 0), im[n] = (Real){};
    for (int j = 0; j < MODES; j++) EACH_LANE {
      double a, b;
      normal_pair(&a, &b);
      q[n][j][l] = a * spread[j] / frequency[j], p[n][j][l] = b * spread[j];
    }
  }
  move_baths(im, 0, 0);
  double sum = propagate();
  Real norm = {};
  EACH(n) norm += re[n] * re[n] + im[n] * im[n];
  EACH_LANE worst = fmax(worst, fabs(norm[l] - 1));
  return sum;
}

int main(int argc, char **argv) {
  if (argc != 2) return fputs("usage: many-states TRAJECTORIES\n", stderr), 2;
  for (int j = 0; j < MODES; j++) {
    mode(j, &frequency[j], &coupling[j]);
    stiffness[j] = frequency[j] * frequency[j], spread[j] = sqrt(frequency[j] / 2 / tanh(BETA * frequency[j] / 2));
  }
  long done = 0, wanted = atol(argv[1]);
  double sum = 0;
  clock_t start = clock();
  for (; done < wanted; done += WIDTH) sum += trajectories();
  double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
  printf("%.4g steps/s, population %.4f, norm within %.1e\n", done * STEPS / seconds, sum / done, worst);
}
