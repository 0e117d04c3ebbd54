#include "fan.h"
#include "m32c84.h"

#define PWM_PRESCALE 5 /* 32 MHz / 255 / 5 is 25.1 kHz, as four-wire fans want. */
#define PWM_FULL 254   /* The widest pulse in 8-bit PWM mode. */

#define F2N_HZ (XTAL_HZ / 30)
#define PULSES_PER_TURN 2
/* Pulse period measurement between falling edges, counting f2n. It overflows below 490 rpm. */
#define TACHOMETER_MODE (FIELD(TMOD, 2) | FIELD(TCK, 2))

static volatile uint8_t ticked;
static volatile uint16_t tachometer_period; /* 0 while the fan stands. */

__attribute__((interrupt)) void tick_isr(void) {
  ticked = 1;
}

__attribute__((interrupt)) void tachometer_isr(void) {
  static uint8_t started; /* The first edge after an overflow ends no whole period. */

  if (TB0MR & MR3) {
    tachometer_period = 0;
    started = 0;
    TB0MR = TACHOMETER_MODE; /* Clears the overflow flag. */
  } else if (started) {
    tachometer_period = TB0;
  } else {
    started = 1;
  }
}

void hardware_init(void) {
  PRCR = PRC0;
  MCD = FIELD(MCD, 0x12); /* No division of the CPU clock. */
  PRCR = 0;

  P0 = 0;
  PD0 = PD0_0;

  AD0CON2 = SMP;         /* Sample and hold. */
  AD0CON1 = VCUT | BITS; /* 10 bits. */

  TA0MR = FIELD(TCK, 1); /* Timer mode, counting f8. */
  TA0 = XTAL_HZ / 8 / 1000 * TICK_MS - 1;
  TA0IC = FIELD(ILVL, 1);

  TA4MR = FIELD(TMOD, 3) | MR3; /* 8-bit PWM, counting f1. */
  set_fan(0);
  PS2 = PS2_0; /* P8_0 is TA4OUT. */

  TCSPR = FIELD(CNT, 15);
  TCSPR |= CST;
  TB0MR = TACHOMETER_MODE;
  TB0IC = FIELD(ILVL, 3);

  TABSR = TA0S | TA4S | TB0S;
}

int tick_elapsed(void) {
  if (!ticked) return 0;
  ticked = 0;
  return 1;
}

uint16_t sensor_millivolts(void) {
  AD0CON0 = ADST; /* One conversion of AN0, at a quarter of the clock. */
  while (AD0CON0 & ADST) continue;
  return (AD00 & 0x3FF) * 5000UL / 1024;
}

uint16_t tachometer_rpm(void) {
  uint16_t period = tachometer_period;

  return period == 0 ? 0 : F2N_HZ * 60 / PULSES_PER_TURN / period;
}

int acknowledge_pressed(void) {
  return !(P8 & P8_2);
}

void set_fan(uint8_t percent) {
  uint16_t width = (percent * PWM_FULL + 50) / 100;

  TA4 = width << 8 | (PWM_PRESCALE - 1);
}

void set_alarm_led(int lit) {
  P0 = lit ? P0_0 : 0;
}
