#include "start.h"

/* Further bits of ONSF. */
NOINIT volatile uint8_t flags;

static void route_outputs(void) {
  PSL1 = PSL1_0 | PSL1_2 | PSL1_6;
  PS1 = PS1_0 | PS1_2 | PS1_4 | PS1_6;
  PS2 = PS2_0;
}

/* Timer A1 with its output on P7_2 and its interrupt counted. */
static void set_up(uint8_t tmod) {
  full_speed();
  TCSPR = 3;
  TCSPR = CST | 3;
  PSL1 = PSL1_2;
  PS1 = PS1_2;
  TA1MR = tmod | mode;
  TA1 = value;
  set_handler(VECTOR_TA1, count_interrupt);
  TA1IC = FIELD(ILVL, 3);
}

static void run(uint8_t tmod) {
  set_up(tmod);
  start(TA1S);
  idle();
}

void timer(void) { run(TIMER_MODE); }
void events(void) { run(EVENT_MODE); }
void one_shot(void) { run(ONE_SHOT_MODE); }
void pwm(void) { run(PWM_MODE); }

void all_five(void) {
  full_speed();
  route_outputs();
  TA0 = 99, TA1 = 199, TA2 = 299, TA3 = 399, TA4 = 499;
  start(TA0S | TA1S | TA2S | TA3S | TA4S);
}

void sub_clock(void) {
  PRCR = PRC0;
  CM0 |= CM04;
  run(TIMER_MODE | FIELD(TCK, 3));
}

/* The interrupt stays disabled, and its request is never cleared. */
void unheeded(void) {
  full_speed();
  PSL1 = PSL1_2;
  PS1 = PS1_2;
  TA1MR = mode;
  TA1 = value;
  start(TA1S);
  idle();
}

void events_up(void) {
  UDF = TA1UD;
  run(EVENT_MODE);
}

/* TB2, TA0 and TA2 underflow every 100, 200 and 300 counts. `flags` chooses among them. */
void cascade(void) {
  TB2 = 99, TA0 = 199, TA2 = 299;
  TRGSR = flags;
  set_up(0);
  start(TA0S | TA1S | TA2S | TB2S);
  idle();
}

void two_phase(void) {
  (&TA0MR)[unit] = EVENT_MODE | MR2 | mode;
  (&TA0)[unit] = value;
  UDF = TA2P | TA3P | TA4P;
  INT2IC = POL;
  ONSF = flags;
  start(TA2S | TA3S | TA4S);
}

void software_one_shot(void) {
  set_up(ONE_SHOT_MODE);
  start(TA1S);
  ONSF = TA1OS;
  idle();
}

/* Each interrupt widens the pulse, from 20% of 255 steps to 80%. */
static INTERRUPT void widen(void) {
  if (value < 204 * 256U) TA1 = value += 51 * 256;
}

void fade(void) {
  value = 51 * 256 + 3;
  set_up(PWM_MODE | MR3);
  set_handler(VECTOR_TA1, widen);
  start(TA1S);
  idle();
}
