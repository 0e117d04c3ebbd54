#include "start.h"

volatile uint16_t results[8];
volatile uint16_t overflows;

static void run(uint8_t tmod, handler_t handler) {
  full_speed();
  TB0MR = tmod | mode;
  TB0 = value;
  set_handler(VECTOR_TB0, handler);
  TB0IC = FIELD(ILVL, 3);
  start(TB0S);
  idle();
}

static INTERRUPT void on_measurement(void) {
  if (TB0MR & MR3) {
    overflows++;
    TB0MR = MEASUREMENT_MODE | mode;
  } else if (interrupts < 8) {
    results[interrupts] = TB0;
    interrupts++;
  }
}

void timer(void) { run(TIMER_MODE, count_interrupt); }
void events(void) { run(EVENT_MODE, count_interrupt); }
void measure(void) { run(MEASUREMENT_MODE, on_measurement); }

/* TB2 feeds TB0, which feeds TB1; TB5 feeds TB3, which feeds TB4. */
void chains(void) {
  full_speed();
  TB0MR = TB1MR = EVENT_MODE | TCK1;
  TB3MR = TB4MR = EVENT_MODE | TCK1;
  TB2 = 99, TB0 = 1, TB1 = 2;
  TB5 = 49, TB3 = 4, TB4 = 6;
  TBSR = TB3S | TB4S | TB5S;
  start(TB0S | TB1S | TB2S);
}
