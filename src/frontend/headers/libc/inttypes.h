#pragma once
#include <stdint.h>
#define PRId16 __INT16_FMTd__
#define PRIu16 __UINT16_FMTu__
#define PRId32 __INT32_FMTd__
#define PRIu32 __UINT32_FMTu__
#define PRId64 __INT64_FMTd__
#define PRIu64 __UINT64_FMTu__
