/* Mathematics. Rounding, scaling, remainders and square roots are exact; the other functions are
 * within a few units in the last place. The long double forms exist where that type is double. */
#ifndef _MATH_H
#define _MATH_H

typedef float float_t;
typedef double double_t;

#if __DBL_HAS_INFINITY__
#define HUGE_VALF __builtin_inff()
#define HUGE_VAL __builtin_inf()
#define HUGE_VALL __builtin_infl()
#define NAN __builtin_nanf("")
#else
#define HUGE_VALF __FLT_MAX__
#define HUGE_VAL __DBL_MAX__
#define HUGE_VALL __LDBL_MAX__
#endif
#define INFINITY HUGE_VALF

#define MATH_ERRNO 1
#define MATH_ERREXCEPT 2
#define math_errhandling MATH_ERRNO

#define FP_NAN 0
#define FP_INFINITE 1
#define FP_ZERO 2
#define FP_SUBNORMAL 3
#define FP_NORMAL 4

#define fpclassify(x) __builtin_fpclassify(FP_NAN, FP_INFINITE, FP_NORMAL, FP_SUBNORMAL, FP_ZERO, x)
#define isfinite(x) __builtin_isfinite(x)
#define isinf(x) __builtin_isinf(x)
#define isnan(x) __builtin_isnan(x)
#define isnormal(x) __builtin_isnormal(x)
#define signbit(x) __builtin_signbit(x)
#define isgreater(x, y) __builtin_isgreater(x, y)
#define isgreaterequal(x, y) __builtin_isgreaterequal(x, y)
#define isless(x, y) __builtin_isless(x, y)
#define islessequal(x, y) __builtin_islessequal(x, y)
#define islessgreater(x, y) __builtin_islessgreater(x, y)
#define isunordered(x, y) __builtin_isunordered(x, y)

#ifndef __STRICT_ANSI__
#define M_E 2.71828182845904523536
#define M_LOG2E 1.44269504088896340736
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
#endif

#define __MATH_FUNCTIONS(T, s) \
    T acos##s(T); \
    T acosh##s(T); \
    T asin##s(T); \
    T asinh##s(T); \
    T atan##s(T); \
    T atanh##s(T); \
    T cbrt##s(T); \
    T ceil##s(T); \
    T cos##s(T); \
    T cosh##s(T); \
    T exp##s(T); \
    T exp2##s(T); \
    T expm1##s(T); \
    T fabs##s(T); \
    T floor##s(T); \
    T log##s(T); \
    T log10##s(T); \
    T log1p##s(T); \
    T log2##s(T); \
    T nearbyint##s(T); \
    T rint##s(T); \
    T round##s(T); \
    T sin##s(T); \
    T sinh##s(T); \
    T sqrt##s(T); \
    T tan##s(T); \
    T tanh##s(T); \
    T trunc##s(T); \
    T atan2##s(T, T); \
    T copysign##s(T, T); \
    T fdim##s(T, T); \
    T fmax##s(T, T); \
    T fmin##s(T, T); \
    T fmod##s(T, T); \
    T hypot##s(T, T); \
    T pow##s(T, T); \
    T frexp##s(T, int *); \
    T ldexp##s(T, int); \
    T scalbn##s(T, int); \
    T modf##s(T, T *); \
    long lrint##s(T); \
    long lround##s(T); \
    long long llrint##s(T); \
    long long llround##s(T);

__MATH_FUNCTIONS(double, )
__MATH_FUNCTIONS(float, f)
#if __LDBL_MANT_DIG__ == __DBL_MANT_DIG__
__MATH_FUNCTIONS(long double, l)
#endif

#endif
