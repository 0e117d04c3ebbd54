/* The board: a 32 MHz crystal, two LEDs, a button and a millisecond tick. */
#ifndef BOARD_H
#define BOARD_H

#include "m32c84.h"

#define XTAL_HZ 32000000UL

#define BUTTON_LED P0_0
#define HEARTBEAT_LED P0_1
#define BUTTON P8_2 /* Also INT0. Low while pressed. */

extern volatile uint32_t ticks;
extern volatile uint16_t presses;
extern volatile uint16_t blink_ms;

void board_init(void);
void set_led(uint8_t led, int on);

#endif
