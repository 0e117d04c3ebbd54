/* Programs that make the register writes a test lists, and then do one thing more.
   See test/support/register-script.ts. */
#include "fixture.h"

NOINIT volatile struct {
  void *address;
  uint8_t value, size;
} steps[24];
NOINIT volatile uint16_t step_count;
NOINIT volatile uint16_t starts;
NOINIT void *volatile target;

volatile uint16_t interrupts, alarms;
volatile uint8_t alarm_cm2, alarm_d4int, alarm_vcr1;
volatile uint32_t loaded;

#define MARKER(name) \
  __attribute__((noinline)) void name(void) { nop(); }
MARKER(written)
MARKER(restarted)
MARKER(before)
MARKER(after)

INTERRUPT void on_interrupt(void) { interrupts++; }

/* The vector of the watchdog, oscillation stop and low voltage. */
INTERRUPT void on_alarm(void) {
  alarms++;
  alarm_cm2 = CM2;
  alarm_d4int = D4INT;
  alarm_vcr1 = VCR1;
}

/* After a reset the writes are not made again, so that a test sees what the reset left. */
void write_all(void) {
  if (starts++ > 0) {
    restarted();
    finished();
  }
  set_handler(VECTOR_INT0, on_interrupt);
  set_handler(VECTOR_TA0, on_interrupt);
  set_fixed_handler(FIXED_NMI, on_interrupt);
  set_fixed_handler(FIXED_WATCHDOG, on_alarm);
  PRCR = PRC0 | PRC1 | PRC3;
  for (uint16_t i = 0; i < step_count; i++) {
    if (steps[i].size == 1) SFR8(steps[i].address) = steps[i].value;
    else SFR16(steps[i].address) = steps[i].value;
  }
  enable_interrupts();
  written();
}

void then_wait(void) {
  write_all();
  wait();
}

void then_idle(void) {
  write_all();
  for (;;) wait();
}

/* The sequence of section 27.5.6.2. */
void then_stop(void) {
  write_all();
  __asm__ volatile("bset 0, 0x0007\n jmp.b 1f\n1: nop\n nop\n nop\n nop" ::: "memory");
}

/* Shows that the one instruction after the write runs before the handler. */
void then_stop_and_look(void) {
  write_all();
  __asm__ volatile("bset 0, 0x0007\n mov.w _interrupts, _loaded" ::: "memory");
}

void then_feed_watchdog(void) {
  write_all();
  for (;;) WDTS = 0;
}

#define TIMED(name, code)                                                               \
  void name(void) {                                                                     \
    write_all();                                                                        \
    __asm__ volatile("mov.l _target, a0\n jsr.w _before\n" code "\n jsr.w _after" ::    \
                         : "a0", "r0", "r2", "memory");                                 \
  }
TIMED(then_read_byte, "mov.b [a0], r0l")
TIMED(then_read_word, "mov.w [a0], r0")
TIMED(then_read_twelve_bytes, "mov.l [a0], r2r0\n mov.l 4[a0], r2r0\n mov.l 8[a0], r2r0")
TIMED(then_call, "jsri.a a0")

void then_store_and_load(void) {
  write_all();
  volatile uint32_t *cell = target;
  *cell = 0x12345678;
  loaded = *cell;
}
