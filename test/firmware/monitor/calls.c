/* flags: -O2 -g -fomit-frame-pointer */
/* Optimised call chains, for backtraces and traces. */
#include "fixture.h"

#define OPAQUE __attribute__((noinline, noipa))

volatile uint16_t ticks, sink;

OPAQUE uint16_t leaf(uint16_t n) { return n + sink; }

OPAQUE uint16_t with_frame(uint16_t a, uint16_t b, uint16_t c) {
  volatile uint16_t local[6];
  local[a & 3] = leaf(b);
  return local[a & 3] + c;
}

OPAQUE uint16_t frameless(uint16_t n) {
  sink = with_frame(n, 2, 3);
  return sink;
}

void chain(void) {
  frameless(1);
  sink = 0;
}

OPAQUE void count_tick(void) { ticks++; }

INTERRUPT void on_tick(void) {
  volatile uint16_t local = ticks;
  count_tick();
  sink = local;
}

OPAQUE void spin(void) {
  volatile uint16_t local[4];
  for (local[0] = 0;;) local[1] = leaf(local[0]);
}

OPAQUE static void start_timer(void) {
  full_speed();
  set_handler(VECTOR_TA0, on_tick);
  TA0 = 640 - 1; /* Every 20 us. */
  TA0IC = FIELD(ILVL, 3);
  TABSR = TA0S;
  enable_interrupts();
}

void interrupted(void) {
  start_timer();
  spin();
  sink = 0;
}

/* The same on the user stack, so that the handler runs on another stack than what it interrupts. */
uint8_t user_stack[128];
void interrupted_task(void) {
  start_timer();
  __asm__ volatile("fset u\nldc #_user_stack + 128, sp\njsr.w _spin");
}
