/* One program for each catch point, and correct code that must raise no alarm. */
#include "fixture.h"

volatile uint16_t result;
NOINIT volatile uint16_t never_set, set_early;

void read_unwritten(void) {
  set_early = 1;
  for (volatile uint16_t i = 0; i < 50; i++) result = set_early;
  __asm__ volatile(".global _before_read\n_before_read: nop");
  result = never_set;
  result = never_set;
}

void blank_vector(void) {
  set_handler(5, 0);
  __asm__ volatile("int #5");
}

void undefined_instruction(void) { __asm__ volatile(".byte 0x01, 0xFF, 0xFF"); }

void blank_flash(void) { __asm__ volatile("jsr.a 0xFF0000"); }

void stack_leaves_ram(void) { __asm__ volatile("ldc #0x404, isp\n1: push.w #0\njmp.b 1b"); }

void software_reset(void) {
  PRCR = 2;
  PM0 |= 8;
}

void watchdog(void) {
  full_speed();
  WDTS = 0;
  for (;;) continue;
}

void rom_write(void) { __asm__ volatile("mov.b #1, 0xFF0000"); }

void reserved_access(void) { __asm__ volatile("mov.b 0x200000, r0l" ::: "r0"); }

void broken_rule(void) { AD00 = 1; }

/* 40 bytes of stack below its return address. */
void push_40_bytes(void) { __asm__ volatile(".rept 10\npush.l #0\n.endr\nadd.l #40, sp"); }

/* 6 bytes of a stack of its own. */
uint8_t user_stack[64];
void use_both_stacks(void) {
  __asm__ volatile("fset u\nldc #_user_stack + 64, sp\npush.l #-1\npush.w #-1\nadd.l #6, sp\nfclr u");
}

void dma_from_unwritten(void) {
  DM0SL = DRQ;
  __asm__ volatile("ldc #1, dct0\nldc #_result, dma0\nldc #_never_set, dsa0\nldc #0x05, dmd0");
  DM0SL = DSR | DRQ;
}
