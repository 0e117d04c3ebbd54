/* Flash commands as section 25.3 has them. All are inline, so they run wherever their caller does. */
#include "fixture.h"

#define WORD(address) (*(volatile uint16_t *)(address))

enum {
  READ_ARRAY = 0xFF,
  READ_STATUS = 0x70,
  CLEAR_STATUS = 0x50,
  PROGRAM = 0x40,
  ERASE = 0x20,
  ERASE_ALL = 0xA7,
  LOCK = 0x77,
  READ_LOCK = 0x71,
  CONFIRM = 0xD0,
};

INLINE void add_wait_state(void) {
  PRCR = PRC1;
  PM1 = PM12;
  PRCR = 0;
}

INLINE void enter_ew0(void) {
  add_wait_state();
  FMR0 = 0;
  FMR0 = FMR01;
}

INLINE void enter_ew1(void) {
  enter_ew0();
  FMR1 = 0;
  FMR1 = FMR11;
}

INLINE void disable_locks(void) {
  FMR0 = FMR01;
  FMR0 = FMR01 | FMR02;
}

INLINE void leave(void) { __asm__ volatile("mov.w #0, 0x57" ::: "memory"); }

INLINE void await_ready(void) {
  while (!(FMR0 & FMR00)) {
  }
}

#define start(address, first, second) (WORD(address) = (first), WORD(address) = (second))
#define command(address, first, second) (start(address, first, second), await_ready())
