/* The SSE2 intrinsics that generated code uses, lane by lane. */
#pragma once
typedef struct { double lane[2]; } __m128d;
typedef struct { float lane[4]; } __m128;
#define __EACH(vector, lanes, name, parameters, value) \
  static __inline__ vector name parameters { vector r; int i; for (i = 0; i < lanes; i++) r.lane[i] = value; return r; }
#define __INTRINSICS(vector, scalar, lanes, suffix) \
  __EACH(vector, lanes, _mm_loadu_##suffix, (const scalar *p), p[i]) \
  __EACH(vector, lanes, _mm_load_##suffix, (const scalar *p), p[i]) \
  __EACH(vector, lanes, _mm_set1_##suffix, (scalar a), a) \
  __EACH(vector, lanes, _mm_setzero_##suffix, (void), 0) \
  __EACH(vector, lanes, _mm_add_##suffix, (vector a, vector b), a.lane[i] + b.lane[i]) \
  __EACH(vector, lanes, _mm_sub_##suffix, (vector a, vector b), a.lane[i] - b.lane[i]) \
  __EACH(vector, lanes, _mm_mul_##suffix, (vector a, vector b), a.lane[i] * b.lane[i]) \
  __EACH(vector, lanes, _mm_div_##suffix, (vector a, vector b), a.lane[i] / b.lane[i]) \
  __EACH(vector, lanes, _mm_min_##suffix, (vector a, vector b), a.lane[i] < b.lane[i] ? a.lane[i] : b.lane[i]) \
  __EACH(vector, lanes, _mm_max_##suffix, (vector a, vector b), a.lane[i] > b.lane[i] ? a.lane[i] : b.lane[i]) \
  static __inline__ void _mm_storeu_##suffix(scalar *p, vector a) { int i; for (i = 0; i < lanes; i++) p[i] = a.lane[i]; } \
  static __inline__ void _mm_store_##suffix(scalar *p, vector a) { _mm_storeu_##suffix(p, a); }
__INTRINSICS(__m128d, double, 2, pd)
__INTRINSICS(__m128, float, 4, ps)
__EACH(__m128d, 2, _mm_set_pd, (double high, double low), i ? high : low)
__EACH(__m128, 4, _mm_set_ps, (float d, float c, float b, float a), i == 0 ? a : i == 1 ? b : i == 2 ? c : d)
#undef __INTRINSICS
#undef __EACH
