/* flags: -g */
/* Does what a test writes to `command`. At 32 MHz. */
#include "fixture.h"

enum { PULSE = 1, DAC, CRASH, EVERY_BYTE, FOLLOW, RECURSE, BREAK_RULE, NUMBER, LONG_LINE };

volatile uint8_t command;
volatile int16_t offset = -5;
volatile uint16_t table[3] = {10, 20, 30};
volatile float gain = 0.1f;
volatile uint8_t depth;
NOINIT volatile uint8_t boots;

static void send(uint8_t byte) {
  while (!(U0C1 & TI)) continue;
  U0TB = byte;
}

static void print(const char *text) {
  while (*text) send(*text++);
}

/* Timer A1 as a one-shot of 8,000 counts of f8: 2 ms. */
static void pulse(void) {
  TA1MR = FIELD(TMOD, 2) | FIELD(TCK, 1);
  TA1 = 8000;
  PSL1 = PSL1_2;
  PS1 = PS1_2;
  TABSR = TA1S;
  ONSF = TA1OS;
}

/* Ten NOPs of one cycle and an RTS of six. */
void sixteen_cycles(void);
__asm__(".text\n.global _sixteen_cycles\n_sixteen_cycles:\n.rept 10\nnop\n.endr\nrts");

__attribute__((noinline)) void recurse(void) {
  if (++depth < 3) recurse();
  sixteen_cycles();
  depth--;
}

__attribute__((noinline)) void crash(void) {
  ((handler_t)0xF90000)();
  nop();
}

int main(void) {
  full_speed();
  boots++;
  U0MR = FIELD(SMD, 5);
  U0C0 = CRD;
  U0BRG = 1; /* 1 Mbit/s. */
  U0C1 = TE | RE;
  PS0 = PS0_3;
  print("one two\r\nversion 1.50 0x10\r\n> ");

  for (;;) {
    uint8_t given = command;

    if (given == 0) continue;
    command = 0;
    if (given == PULSE) pulse();
    if (given == DAC) {
      PSL3 = PSL3_3;
      DA0 = 128;
      DACON = DA0E;
    }
    if (given == CRASH) crash();
    if (given == EVERY_BYTE) {
      for (uint16_t byte = 0; byte < 256; byte++) send(byte);
      print("]]> <&\"' \xEF\xBF\xBE\xEF\xBF\xBF\xED\xA0\x80");
    }
    if (given == FOLLOW) {
      while (!(U0C1 & RI)) continue;
      table[0] = (uint8_t)U0RB;
    }
    if (given == RECURSE) recurse();
    if (given == BREAK_RULE) SFR8(0xF90000) = 1;
    if (given == NUMBER) print("\nspeed 12345\n");
    if (given == LONG_LINE) {
      for (uint8_t i = 0; i < 60; i++) send('a');
      print("!\n");
    }
  }
}
