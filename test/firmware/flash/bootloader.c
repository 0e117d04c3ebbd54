/* Runs the application in block 7. After a cold start it then replaces that from RAM, and resets. */
#include "flash.h"

#define APPLICATION 0xFD0000

/* MOV.W:S #0x0002,R0 and RTS: a function that returns 2. */
static uint16_t update[] = {0x0205, 0xDF00};

NOINIT uint16_t starts;
NOINIT uint16_t results[2];

static IN_RAM void install(void) {
  volatile uint16_t *to = &WORD(APPLICATION);

  enter_ew0();
  command(APPLICATION + 0xFFFE, ERASE, CONFIRM);
  for (uint8_t i = 0; i < 2; i++, to++) command(to, PROGRAM, update[i]);
  WORD(APPLICATION) = READ_ARRAY;
  leave();
  PRCR = PRC1;
  PM0 |= PM03;
  for (;;) nop();
}

int main(void) {
  int (*volatile application)(void) = (int (*)(void))APPLICATION;

  /* Often enough for the application to be compiled, on the engine that compiles. */
  for (uint16_t i = 0; i < 2000; i++) results[starts] = application();
  if (starts++ == 0) install();
  return 0;
}
