/* What a batch of compiled controllers gives the harness. */
#ifndef DIFFERENTIAL_HARNESS_H
#define DIFFERENTIAL_HARNESS_H

#include <math.h>
#include <stdint.h>

typedef enum {
  type_float,
  type_double,
  type_int,
  type_unsigned,
  type_int32_t,
  type_int16_t,
  type_uint8_t,
  type__Bool,
} Type;

typedef struct {
  void* address;
  Type type;
  double lower, upper, rest;
} Input;

typedef struct {
  void* address;
  Type type;
  int length;
  int exists_after_init;
} Variable;

typedef struct {
  int number;
  void (*init)(void);
  void (*step)(void);
  int input_count, variable_count, threshold_count;
  const Input* inputs;
  const Variable* variables;
  const double* thresholds;
} Subject;

/* Ends with a null pointer. */
extern const Subject* const subjects[];

int16_t checked_int16_t(int64_t value);
int32_t checked_int32_t(int64_t value);

#endif
