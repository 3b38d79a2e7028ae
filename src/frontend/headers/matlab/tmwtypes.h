/* Stand-in: the type names that generated code uses. */
#pragma once
#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
typedef __INT8_TYPE__ int8_T;
typedef __UINT8_TYPE__ uint8_T;
typedef __INT16_TYPE__ int16_T;
typedef __UINT16_TYPE__ uint16_T;
typedef __INT32_TYPE__ int32_T;
typedef __UINT32_TYPE__ uint32_T;
#define INT64_T __INT64_TYPE__
#define UINT64_T __UINT64_TYPE__
typedef INT64_T int64_T;
typedef UINT64_T uint64_T;
typedef float real32_T;
typedef double real64_T, real_T, time_T;
typedef unsigned char boolean_T, uchar_T;
typedef char char_T, byte_T;
typedef int int_T;
typedef unsigned uint_T;
typedef unsigned long ulong_T;
typedef struct { real32_T re, im; } creal32_T;
typedef struct { real64_T re, im; } creal64_T;
typedef struct { real_T re, im; } creal_T;
#define MAX_int8_T ((int8_T)127)
#define MIN_int8_T ((int8_T)-128)
#define MAX_uint8_T ((uint8_T)255)
#define MAX_int16_T ((int16_T)32767)
#define MIN_int16_T ((int16_T)-32768)
#define MAX_uint16_T ((uint16_T)65535U)
#define MAX_int32_T ((int32_T)2147483647)
#define MIN_int32_T (-MAX_int32_T - 1)
#define MAX_uint32_T ((uint32_T)0xFFFFFFFFU)
#define MAX_int64_T 9223372036854775807LL
#define MIN_int64_T (-MAX_int64_T - 1)
#define MAX_uint64_T 0xFFFFFFFFFFFFFFFFULL
#ifndef TRUE
#define TRUE 1U
#define FALSE 0U
#endif
