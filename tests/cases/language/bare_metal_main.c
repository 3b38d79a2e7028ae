/* main sets up, waits for a tick, and parks when it is told to stop. */
#include <stdlib.h>
#include <string.h>
volatile int tick, stop;
volatile struct { float value; } sensor;
float y;
int main(void) {
  float x, pole = 1;
  for (int i = 0; i < 2; i++) pole *= 0.5f;
  x = 0;
  while (!stop) {
    float reading;
    while (!tick) {}
    memcpy(&reading, (const void *)&sensor, sizeof reading);
    y = x = pole * x + reading;
    if (y > 100) exit(1);
  }
  for (;;) {}
}
