#include "board.h"

volatile uint32_t ticks;          /* Milliseconds since reset. */
volatile uint16_t presses;        /* Of the button. */
volatile uint16_t blink_ms = 500; /* How long the heartbeat LED stays on, and off. */

void set_led(uint8_t led, int on) {
  if (on)
    P0 |= led;
  else
    P0 &= ~led;
}

static void heartbeat(void) {
  static uint16_t elapsed_ms;

  if (++elapsed_ms < blink_ms) return;
  elapsed_ms = 0;
  set_led(HEARTBEAT_LED, !(P0 & HEARTBEAT_LED));
}

__attribute__((interrupt)) void timer_isr(void) {
  ticks++;
  heartbeat();
}

__attribute__((interrupt)) void button_isr(void) {
  int pressed = !(P8 & BUTTON);

  if (pressed) presses++;
  set_led(BUTTON_LED, pressed);
}

void board_init(void) {
  PRCR = PRC0;
  MCD = MCD4 | MCD1; /* The CPU starts at an eighth of the crystal's speed; this is all of it. */
  PRCR = 0;

  P0 = 0;
  PD0 = BUTTON_LED | HEARTBEAT_LED;

  PUR2 = PU24;  /* Pull up P8_0 to P8_3. */
  IFSR = IFSR0; /* Interrupt on both edges of INT0. */
  INT0IC = FIELD(ILVL, 2);
  set_led(BUTTON_LED, !(P8 & BUTTON));

  TA0MR = FIELD(TCK, 1); /* Timer mode, counting f8. */
  TA0 = XTAL_HZ / 8 / 1000 - 1;
  TA0IC = FIELD(ILVL, 3);
  TABSR = TA0S;
}
