/* What the timer programs share. */
#include "fixture.h"

#define TIMER_MODE FIELD(TMOD, 0)
#define EVENT_MODE FIELD(TMOD, 1)
#define ONE_SHOT_MODE FIELD(TMOD, 2)
#define MEASUREMENT_MODE FIELD(TMOD, 2)
#define PWM_MODE FIELD(TMOD, 3)

/* Set by the test: further bits of the mode register, the timer's value, and which timer. */
NOINIT volatile uint8_t mode;
NOINIT volatile uint16_t value;
NOINIT volatile uint8_t unit;

volatile uint16_t interrupts;
volatile uint8_t start_flags;

/* A test that runs to `counting` knows when the timers start. */
static __attribute__((noinline)) void start(uint8_t flags) {
  start_flags = flags;
  __asm__ volatile(".global _counting\n_counting: mov.b _start_flags,0x340" ::: "memory");
}

static INTERRUPT __attribute__((unused)) void count_interrupt(void) { interrupts++; }

static void idle(void) {
  enable_interrupts();
  for (;;) wait();
}
