#include "fixture.h"

static void open_uart1(void) {
  full_speed();
  U1MR = FIELD(SMD, 5);
  U1C0 = CRD;
  U1BRG = 1; /* 1 Mbaud. */
  U1C1 = TE | RE;
}

static void put(uint8_t byte) {
  while (!(U1C1 & TI)) {
  }
  U1TB = byte;
}

void toggle(void) {
  full_speed();
  PD0 = 1;
  for (;;) P0 ^= 1;
}

void chatter(void) {
  open_uart1();
  for (;;) put('.');
}

void crash_into_blank_flash(void) { __asm__ volatile("jmp.a 0xFF8000"); }

/* Never speaks first. Answers each byte with the next one; `!` crashes it and `?` breaks a rule. */
int main(void) {
  open_uart1();
  for (;;) {
    uint8_t byte;

    while (!(U1C1 & RI)) {
    }
    byte = U1RB;
    if (byte == '!') crash_into_blank_flash();
    if (byte == '?') MCD = 0;
    if (byte == '#') chatter();
    if (byte == 'z') wait();
    put(byte + 1);
  }
}
