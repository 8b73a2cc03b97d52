/**
 * What the C emitter needs beyond vector extensions, for each instruction set. `WIDTH` is defined before it. The last
 * branch is plain C, for any other processor and for a width that the processor lacks.
 */
export const C_PRELUDE = `
typedef double Real __attribute__((vector_size(8 * WIDTH), may_alias));
typedef unsigned long long Bits __attribute__((vector_size(8 * WIDTH)));
#define INLINE static inline __attribute__((always_inline))
#define SIGN 0x8000000000000000ull
#define EACH_LANE for (int l = 0; l < WIDTH; l++)

#if WIDTH == 8 && defined(__AVX512F__) && !defined(__clang__)
/* Built-ins, because reading immintrin.h takes longer than compiling a small kernel. */
typedef unsigned char Mask;
#define ALL_LANES (Mask)-1, 4
INLINE Mask less(Real a, Real b) { return __builtin_ia32_cmppd512_mask(a, b, 17, ALL_LANES); }
INLINE Mask atMost(Real a, Real b) { return __builtin_ia32_cmppd512_mask(a, b, 18, ALL_LANES); }
INLINE Mask equal(Real a, Real b) { return __builtin_ia32_cmppd512_mask(a, b, 0, ALL_LANES); }
INLINE Real blend(Mask m, Real a, Real b) { return __builtin_ia32_blendmpd_512_mask(b, a, m); }
INLINE Real blendZero(Mask m, Real a) { return __builtin_ia32_movapd512_mask(a, (Real){0}, m); }
INLINE int any(Mask m) { return m; }
INLINE Real root(Real x) { return __builtin_ia32_sqrtpd512_mask(x, x, ALL_LANES); }
INLINE Real minimum(Real a, Real b) { return __builtin_ia32_minpd512_mask(b, a, a, ALL_LANES); }
INLINE Real maximum(Real a, Real b) { return __builtin_ia32_maxpd512_mask(b, a, a, ALL_LANES); }
#elif WIDTH == 8 && defined(__AVX512F__)
#include <immintrin.h>
typedef __mmask8 Mask;
INLINE Mask less(Real a, Real b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ); }
INLINE Mask atMost(Real a, Real b) { return _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ); }
INLINE Mask equal(Real a, Real b) { return _mm512_cmp_pd_mask(a, b, _CMP_EQ_OQ); }
INLINE Real blend(Mask m, Real a, Real b) { return _mm512_mask_blend_pd(m, b, a); }
INLINE Real blendZero(Mask m, Real a) { return _mm512_maskz_mov_pd(m, a); }
INLINE int any(Mask m) { return m; }
INLINE Real root(Real x) { return _mm512_sqrt_pd(x); }
INLINE Real minimum(Real a, Real b) { return _mm512_min_pd(b, a); }
INLINE Real maximum(Real a, Real b) { return _mm512_max_pd(b, a); }
#else

typedef Bits Mask;
INLINE Mask less(Real a, Real b) { return (Mask)(a < b); }
INLINE Mask atMost(Real a, Real b) { return (Mask)(a <= b); }
INLINE Mask equal(Real a, Real b) { return (Mask)(a == b); }
INLINE Real blend(Mask m, Real a, Real b) { return (Real)((m & (Bits)a) | (~m & (Bits)b)); }
INLINE Real blendZero(Mask m, Real a) { return (Real)(m & (Bits)a); }

#if WIDTH == 4 && defined(__AVX__) && !defined(__clang__)
INLINE int any(Mask m) { return __builtin_ia32_movmskpd256((Real)m); }
INLINE Real root(Real x) { return __builtin_ia32_sqrtpd256(x); }
INLINE Real minimum(Real a, Real b) { return __builtin_ia32_minpd256(b, a); }
INLINE Real maximum(Real a, Real b) { return __builtin_ia32_maxpd256(b, a); }
#elif WIDTH == 4 && defined(__AVX__)
#include <immintrin.h>
INLINE int any(Mask m) { return _mm256_movemask_pd((Real)m); }
INLINE Real root(Real x) { return _mm256_sqrt_pd(x); }
INLINE Real minimum(Real a, Real b) { return _mm256_min_pd(b, a); }
INLINE Real maximum(Real a, Real b) { return _mm256_max_pd(b, a); }
#elif WIDTH == 2 && defined(__SSE2__)
#include <emmintrin.h>
INLINE int any(Mask m) { return _mm_movemask_pd((Real)m); }
INLINE Real root(Real x) { return _mm_sqrt_pd(x); }
INLINE Real minimum(Real a, Real b) { return _mm_min_pd(b, a); }
INLINE Real maximum(Real a, Real b) { return _mm_max_pd(b, a); }
#else
INLINE Real minimum(Real a, Real b) { return blend(less(b, a), b, a); }
INLINE Real maximum(Real a, Real b) { return blend(less(a, b), b, a); }
#if WIDTH == 2 && defined(__aarch64__)
#include <arm_neon.h>
INLINE int any(Mask m) { return vmaxvq_u32((uint32x4_t)m) != 0; }
INLINE Real root(Real x) { return (Real)vsqrtq_f64((float64x2_t)x); }
#else
INLINE int any(Mask m) { unsigned long long all = 0; EACH_LANE all |= m[l]; return all != 0; }
INLINE Real root(Real x) { EACH_LANE x[l] = __builtin_sqrt(x[l]); return x; }
#endif
#endif
#endif

#if WIDTH == 8
#define SPLAT(x) {x, x, x, x, x, x, x, x}
#elif WIDTH == 4
#define SPLAT(x) {x, x, x, x}
#else
#define SPLAT(x) {x, x}
#endif
INLINE Real splat(double x) { return (Real)SPLAT(x); }
INLINE long placeIn(double x) { long place; __builtin_memcpy(&place, &x, 8); return place; }
INLINE Real gather(const double *table, Real at) { EACH_LANE at[l] = table[(int)at[l]]; return at; }
#define WORD(x) ((Bits)SPLAT(x))
`;
