#include "flash.h"

/* Set by the test: the address to work on, and a word to write there. */
NOINIT volatile uint16_t *target;
NOINIT uint16_t word;

volatile uint16_t seen[8];
volatile uint16_t polls;

IN_RAM void ew0_program(void) {
  enter_ew0();
  start(target, PROGRAM, word);
  seen[0] = *target;
  seen[1] = FMR0;
  while (!(*target & 0x80)) polls++;
  seen[2] = *target;
  seen[3] = FMR0;
  *target = CLEAR_STATUS;
  *target = READ_STATUS;
  seen[4] = *target;
  *target = 0x1200 | READ_ARRAY;
  seen[5] = *target;
  leave();
}

/* P0_0 is high for as long as the CPU is held, here and in the next program. */
void ew1_program(void) {
  enter_ew1();
  PD0 = P0_0;
  P0 = P0_0;
  start(target, PROGRAM, word);
  P0 = 0;
  seen[0] = FMR0;
  seen[1] = *target;
  leave();
  seen[2] = FMR1;
}

void ew1_erase(void) {
  enter_ew1();
  PD0 = P0_0;
  P0 = P0_0;
  start(target, ERASE, CONFIRM);
  P0 = 0;
  seen[0] = FMR0;
  leave();
}

void lock(void) {
  enter_ew1();
  command(target, READ_LOCK, CONFIRM);
  seen[0] = FMR1;
  command(target, LOCK, CONFIRM);
  command(target, READ_LOCK, CONFIRM);
  seen[1] = FMR1;
  leave();
}

void rewrite_with_locks_disabled(void) {
  enter_ew1();
  disable_locks();
  command(target, PROGRAM, word);
  seen[0] = *target;
  command(target, READ_LOCK, CONFIRM);
  seen[1] = FMR1;
  command(target, ERASE, CONFIRM);
  command(target, READ_LOCK, CONFIRM);
  seen[2] = FMR1;
  leave();
  seen[3] = FMR0;
}

/* With a `word` of 1, the lock bits are disabled first. */
IN_RAM void erase_all(void) {
  enter_ew0();
  if (word == 1) disable_locks();
  start(target, ERASE_ALL, CONFIRM);
  wait();
}

/* `word` comes where the confirmation is due. */
IN_RAM void unconfirmed_erase(void) {
  enter_ew0();
  start(target, ERASE, word);
  seen[0] = *target;
  seen[1] = FMR0;
  command(target, PROGRAM, 0x1111);
  *target = READ_ARRAY;
  seen[2] = *target;
  *target = CLEAR_STATUS;
  seen[3] = FMR0;
  leave();
}

IN_RAM void command_while_busy(void) {
  enter_ew0();
  start(target, ERASE, CONFIRM);
  *target = READ_ARRAY;
  seen[0] = *target;
  await_ready();
  *target = READ_ARRAY;
  leave();
}

IN_RAM void stop_during_erase(void) {
  enter_ew0();
  start(target, ERASE, CONFIRM);
  FMR0 = FMR01 | FMSTP;
  seen[0] = FMR0;
  seen[1] = *target;
  FMR0 = FMR01;
  seen[2] = *target;
  leave();
}

IN_RAM void stop_outside_rewrite_mode(void) {
  FMR0 = FMSTP;
  seen[0] = FMR0;
  seen[1] = *target;
}

static INTERRUPT void on_interrupt(void) {
  seen[4] = FMR0;
  seen[5] = FMR1;
  seen[6] = *target;
}

void erase_with_interrupts(void) {
  set_fixed_handler(FIXED_NMI, on_interrupt);
  set_handler(VECTOR_INT0, on_interrupt);
  INT0IC = FIELD(ILVL, 1);
  enable_interrupts();
  ew1_erase();
}

/* The watchdog would reset the chip after 131 ms. */
void erase_under_watchdog(void) {
  PRCR = PRC0;
  CM0 |= CM06;
  WDTS = 0;
  ew1_erase();
}

IN_RAM void linger_in_status_mode(void) {
  set_fixed_handler(FIXED_NMI, on_interrupt);
  enter_ew0();
  command(target, PROGRAM, word);
  for (;;) nop();
}

void set_without_zero(void) {
  FMR0 = FMR01;
  seen[0] = FMR0;
}

void set_too_late(void) {
  FMR0 = 0;
  while (++polls < 20) nop();
  set_without_zero();
}

void set_outside_rewrite_mode(void) {
  FMR1 = 0;
  FMR1 = FMR11;
  FMR0 = 0;
  FMR0 = FMR02;
  seen[0] = FMR0;
  seen[1] = FMR1;
}

void program_without_rewrite_mode(void) { start(target, PROGRAM, word); }

void program_bytes(void) {
  enter_ew1();
  *(volatile uint8_t *)target = PROGRAM;
  *(volatile uint8_t *)target = 0;
  leave();
}

void program_too_fast(void) {
  full_speed();
  ew1_program();
}

void ew0_from_flash(void) {
  enter_ew0();
  *target = READ_STATUS;
  for (;;) seen[0] = 1;
}

/* Counts its own starts in block A, a word for each. */
void count_starts(void) {
  volatile uint16_t *slot = &WORD(0xF000);
  while (*slot != 0xFFFF) slot++, polls++;
  enter_ew1();
  command(slot, PROGRAM, ++polls);
  leave();
}

/* Erases block A and fills it with one number, again and again. */
int main(void) {
  enter_ew1();
  for (;; polls++) {
    volatile uint16_t *slot = &WORD(0xF000);
    command(slot, ERASE, CONFIRM);
    for (uint16_t i = 0; i < 2048; i++, slot++) command(slot, PROGRAM, polls);
  }
}
