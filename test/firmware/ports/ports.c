#include "fixture.h"

volatile uint8_t seen[4];

void outputs(void) {
  P0 = 0xA5;
  PD0 = 0x0F;
  seen[0] = P0;
}

/* Copies port 2 to port 3 for ever. */
void mirror(void) {
  PUR0 = PU04;
  PD3 = 0xFF;
  for (;;) P3 = P2;
}

void all_pull_ups(void) {
  PUR0 = 0xFF;
  PUR1 = 0x0F;
  PUR2 = 0xFF;
  PUR3 = 0xFF;
  PUR4 = 0x0F;
}

void open_drain(void) {
  P7 = P7_0 | P7_2;
  PD7 = PD7_0 | PD7_1 | PD7_2;
  P1 = P1_0;
  PCR = PCR0;
  PD1 = PD1_0 | PD1_1;
}

void nmi_pin(void) {
  P8 = 0xFF;
  PD8 = 0xDF;
  seen[0] = P8;
}

void protected_direction(void) {
  PD9 = 0x01;
  seen[0] = PD9;
  PRCR = PRC2;
  PD9 = 0x02;
  seen[1] = PD9;
}

/* TA3OUT rests low, while the latch of its pin is high. */
void peripheral_takes_pin(void) {
  P7 = P7_6;
  PD7 = PD7_6;
  PSL1 = PSL1_6;
  PS1 = PS1_6;
  PS1 = 0;
}

/* OUTC16 and CAN0OUT, with each PS bit set before the bits that it hands over to. */
void select_bits_top_down(void) {
  PS1 = PS1_0;
  PSC = PSC_0;
  PSD1 = PSD1_0;
  PS2 = PS2_2;
  PSL2 = PSL2_2;
}

/* The latch of SCL0 is high, and its open-drain output has let go. */
void read_scl(void) {
  U0C0 = UFORM | NCH | CRD;
  U0MR = FIELD(SMD, 2);
  PS0 = PS0_2;
  P6 = P6_2;
  PD6 = PD6_2;
  seen[0] = P6;
  U0SMR = IICM;
  seen[1] = P6;
}

void key_inputs_off(void) {
  seen[0] = P10;
  PSC = PSC_7;
  seen[1] = P10;
}

void toggle(void) {
  full_speed();
  PD0 = PD0_0;
  for (;;) P0 ^= P0_0;
}

void idle(void) {}
