/* Waits for a 1 kHz tick, and counts it. */
#include "fixture.h"

volatile uint32_t ticks;

static INTERRUPT void on_tick(void) { ticks++; }

int main(void) {
  full_speed();
  set_handler(VECTOR_TA0, on_tick);
  TA0 = 32000 - 1;
  TA0IC = FIELD(ILVL, 3);
  TABSR = TA0S;
  enable_interrupts();
  for (;;) wait();
}
