#pragma once
typedef float float_t;
typedef double double_t;
#define HUGE_VAL __builtin_huge_val()
#define HUGE_VALF __builtin_huge_valf()
#define INFINITY __builtin_inff()
#define NAN __builtin_nanf("")
#define isnan(x) __builtin_isnan(x)
#define isinf(x) __builtin_isinf(x)
#define isfinite(x) __builtin_isfinite(x)
#define signbit(x) __builtin_signbit(x)
#define M_E 2.7182818284590452354
#define M_LOG2E 1.4426950408889634074
#define M_LOG10E 0.43429448190325182765
#define M_LN2 0.69314718055994530942
#define M_LN10 2.30258509299404568402
#define M_PI 3.14159265358979323846
#define M_PI_2 1.57079632679489661923
#define M_PI_4 0.78539816339744830962
#define M_1_PI 0.31830988618379067154
#define M_2_PI 0.63661977236758134308
#define M_SQRT2 1.41421356237309504880
#define M_SQRT1_2 0.70710678118654752440
double fabs(double), floor(double), ceil(double), trunc(double), round(double), rint(double), nearbyint(double),
  sqrt(double), cbrt(double), sin(double), cos(double), tan(double), asin(double), acos(double), atan(double),
  sinh(double), cosh(double), tanh(double), asinh(double), acosh(double), atanh(double), exp(double), exp2(double),
  exp10(double), expm1(double), log(double), log2(double), log10(double), log1p(double), erf(double),
  atan2(double, double), pow(double, double), fmod(double, double), remainder(double, double), hypot(double, double),
  fmin(double, double), fmax(double, double), copysign(double, double), fma(double, double, double),
  ldexp(double, int), frexp(double, int *), modf(double, double *);
float fabsf(float), floorf(float), ceilf(float), truncf(float), roundf(float), rintf(float), nearbyintf(float),
  sqrtf(float), cbrtf(float), sinf(float), cosf(float), tanf(float), asinf(float), acosf(float), atanf(float),
  sinhf(float), coshf(float), tanhf(float), asinhf(float), acoshf(float), atanhf(float), expf(float), exp2f(float),
  exp10f(float), expm1f(float), logf(float), log2f(float), log10f(float), log1pf(float), erff(float),
  atan2f(float, float), powf(float, float), fmodf(float, float), remainderf(float, float), hypotf(float, float),
  fminf(float, float), fmaxf(float, float), copysignf(float, float), fmaf(float, float, float), ldexpf(float, int),
  frexpf(float, int *), modff(float, float *);
long lround(double), lroundf(float), lrint(double), lrintf(float);
