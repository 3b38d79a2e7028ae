/* Drives each subject hard and prints one line for it:
 *   NUMBER ran LEAST GREATEST ...   a pair for each watched scalar
 *   NUMBER fault REASON
 */
#define _XOPEN_SOURCE 700
#include "harness.h"

#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { MAX_INPUTS = 16, MAX_SCALARS = 256, HORIZON = 1024, TARGETS = 4, PATIENCE_SECONDS = 30 };

typedef struct {
  void *address;
  Type type;
  double initial, least, greatest;
} Scalar;

static const Subject *subject;
static Scalar scalars[MAX_SCALARS];
static int scalar_count;
static uint64_t random_state;
static sigjmp_buf on_fault;
static const char *volatile fault_reason;
static const char *volatile phase;

static void fault(const char *reason) {
  fault_reason = reason;
  siglongjmp(on_fault, 1);
}

static void on_signal(int number) {
  fault(number == SIGALRM ? "a step does not return" : "an overflow, a bad subscript or another undefined operation");
}

int16_t checked_int16_t(int64_t value) {
  if (value < INT16_MIN || value > INT16_MAX) fault("a conversion to int16_t changes a value");
  return (int16_t)value;
}

int32_t checked_int32_t(int64_t value) {
  if (value < INT32_MIN || value > INT32_MAX) fault("a conversion to int32_t changes a value");
  return (int32_t)value;
}

#define EACH_TYPE(X) X(float) X(double) X(int) X(unsigned) X(int32_t) X(int16_t) X(uint8_t) X(_Bool)
#define LOAD(T) case type_##T: return *(const T *)address;
#define STORE(T) case type_##T: *(T *)address = (T)value; break;
#define ELEMENT(T) case type_##T: return (T *)address + index;

static inline double load(const void *address, Type type) {
  switch (type) { EACH_TYPE(LOAD) }
  abort();
}

static void store(void *address, Type type, double value) {
  switch (type) { EACH_TYPE(STORE) }
}

static void *element(void *address, Type type, int index) {
  switch (type) { EACH_TYPE(ELEMENT) }
  abort();
}

/* Knuth's MMIX generator; only its high bits are good. */
static unsigned random_below(unsigned bound) {
  random_state = random_state * 6364136223846793005u + 1442695040888963407u;
  return (unsigned)((random_state >> 32) * bound >> 32);
}

static double value_of(int scalar) { return load(scalars[scalar].address, scalars[scalar].type); }

static inline void widen(Scalar *scalar, double value) {
  if (value >= scalar->least && value <= scalar->greatest) return;
  if (!isfinite(value)) fault("a variable becomes NaN or infinite");
  scalar->least = fmin(scalar->least, value);
  scalar->greatest = fmax(scalar->greatest, value);
}

static void run(int steps) {
  while (steps-- > 0) {
    subject->step();
    for (int i = 0; i < scalar_count; i++) widen(&scalars[i], value_of(i));
  }
}

static void restart(void) {
  for (int i = 0; i < scalar_count; i++) store(scalars[i].address, scalars[i].type, scalars[i].initial);
}

static void set_input(int index, double value) {
  const Input *input = &subject->inputs[index];
  store(input->address, input->type, value < input->lower ? input->lower : value > input->upper ? input->upper : value);
}

static void set_end(int index, int upper) { set_input(index, upper ? INFINITY : -INFINITY); }

static void set_corner(unsigned corner) {
  for (int i = 0; i < subject->input_count; i++) set_end(i, corner >> i & 1);
}

static void set_rest(void) {
  for (int i = 0; i < subject->input_count; i++) set_input(i, subject->inputs[i].rest);
}

static unsigned random_corner(void) { return random_below(1u << subject->input_count); }

static void hold_constants(void) {
  const unsigned corners = 1u << subject->input_count, tried = corners < 8 ? corners : 8;
  for (unsigned i = 0; i < tried; i++) {
    const unsigned corner = tried == corners ? i : random_corner();
    restart();
    set_corner(corner);
    run(8000 / (int)tried);
    set_corner(~corner);
    run(100);
  }
}

static void play_square_waves(void) {
  for (double half_period = 1; half_period < 300; half_period *= half_period < 8 ? 1.1 : 1.3) {
    set_rest();
    const unsigned moving = random_below(2) ? 1 : random_corner() | 1, inverted = random_corner();
    for (int time = 0; time < 100 + 4 * half_period; time++) {
      for (int i = 0; i < subject->input_count; i++)
        if (moving >> i & 1) set_end(i, ((unsigned)(time / half_period) ^ inverted >> i) & 1);
      run(1);
    }
  }
}

static void play_random_extremes(void) {
  for (unsigned mean_hold = 1; mean_hold <= 64; mean_hold *= 4) {
    for (int time = 0; time < 1000; time++) {
      for (int i = 0; i < subject->input_count; i++)
        if (random_below(mean_hold) == 0) set_end(i, (int)random_below(2));
      run(1);
    }
  }
}

static double neighbour(double value, Type type, int direction) {
  if (direction == 0) return value;
  if (type == type_float) return nextafterf((float)value, (float)direction * INFINITY);
  return type == type_double ? nextafter(value, direction * (double)INFINITY) : value + direction;
}

static double delicate_value(const Input *input) {
  const int direction = (int)random_below(3) - 1;
  switch (random_below(5)) {
  case 0: return neighbour(0, input->type, direction);
  case 1: return direction * ldexp(1, -(int)random_below(60));
  case 2: return neighbour(random_below(2) ? input->lower : input->upper, input->type, direction);
  case 3:
    if (subject->threshold_count == 0) break;
    return neighbour(subject->thresholds[random_below((unsigned)subject->threshold_count)], input->type, direction);
  }
  return input->lower + (input->upper - input->lower) * random_below(1 << 24) / (1 << 24);
}

static void play_delicate_values(void) {
  for (int burst = 0; burst < 600; burst++) {
    if (random_below(50) == 0) restart();
    for (int i = 0; i < subject->input_count; i++) set_input(i, delicate_value(&subject->inputs[i]));
    run(random_below(30) ? 1 + (int)random_below(3) : 150);
  }
}

/* The output, the first and the last state, and one between. */
static int target_scalar(int target) { return target == 0 ? 0 : 1 + (scalar_count - 2) * (target - 1) / (TARGETS - 2); }

static void record_response(int pulsed_input, double response[TARGETS][HORIZON]) {
  restart();
  set_rest();
  if (pulsed_input >= 0) set_end(pulsed_input, 1);
  for (int time = 0; time < HORIZON; time++) {
    run(1);
    if (time == 0) set_rest();
    for (int target = 0; target < TARGETS; target++) response[target][time] = value_of(target_scalar(target));
  }
}

/* A linear state peaks at time T under u[t] = sign h[T - t]. An input that rests at an end is a mode, and stays. */
static void play_reversed_impulse_responses(void) {
  static double unforced[TARGETS][HORIZON], pulsed[MAX_INPUTS][TARGETS][HORIZON];
  record_response(-1, unforced);
  for (int i = 0; i < subject->input_count; i++) record_response(i, pulsed[i]);
  for (int target = 0; target < TARGETS; target++) {
    if (target > 0 && target_scalar(target) == target_scalar(target - 1)) continue;
    for (int upward = 0; upward < 2; upward++) {
      restart();
      set_rest();
      for (int lag = HORIZON - 1; lag >= 0; lag--) {
        for (int i = 0; i < subject->input_count; i++) {
          const Input *input = &subject->inputs[i];
          if (input->rest != input->lower && input->rest != input->upper)
            set_end(i, (pulsed[i][target][lag] >= unforced[target][lag]) == upward);
        }
        run(1);
      }
      /* A change of mode at the peak can push it further. */
      set_corner(random_corner());
      run(20);
    }
  }
}

static void watch_variables(void) {
  scalar_count = 0;
  for (int i = 0; i < subject->variable_count; i++) {
    const Variable *variable = &subject->variables[i];
    for (int index = 0; index < variable->length; index++) {
      if (scalar_count == MAX_SCALARS) fault("the harness cannot watch so many scalars");
      void *address = element(variable->address, variable->type, index);
      const double initial = load(address, variable->type);
      Scalar *scalar = &scalars[scalar_count++];
      *scalar = (Scalar){address, variable->type, initial, INFINITY, -INFINITY};
      if (variable->exists_after_init) widen(scalar, initial);
    }
  }
}

#define PHASE(function) (phase = #function, function())

static void drive(void) {
  random_state = (uint64_t)subject->number;
  alarm(PATIENCE_SECONDS);
  if (sigsetjmp(on_fault, 1)) {
    printf("%d fault %s, in %s\n", subject->number, fault_reason, phase);
    return;
  }
  PHASE(subject->init);
  if (subject->input_count > MAX_INPUTS) fault("the harness cannot drive so many inputs");
  PHASE(watch_variables);
  PHASE(hold_constants);
  PHASE(play_square_waves);
  PHASE(play_random_extremes);
  PHASE(play_delicate_values);
  PHASE(play_reversed_impulse_responses);
  printf("%d ran", subject->number);
  for (int i = 0; i < scalar_count; i++) printf(" %a %a", scalars[i].least, scalars[i].greatest);
  printf("\n");
}

int main(void) {
  static const int caught[] = {SIGILL, SIGTRAP, SIGFPE, SIGSEGV, SIGBUS, SIGALRM};
  const struct sigaction action = {.sa_handler = on_signal};
  for (size_t i = 0; i < sizeof caught / sizeof *caught; i++) sigaction(caught[i], &action, NULL);
  for (const Subject *const *next = subjects; (subject = *next); next++) drive();
  return 0;
}
