/* What every test program shares. See ../README.md. */
#ifndef FIXTURE_H
#define FIXTURE_H

#include "m32c84.h"

/* Start-up code leaves the variable alone, so it keeps what a test wrote or a reset left. */
#define NOINIT __attribute__((section(".noinit")))
/* Start-up code copies the function to RAM. */
#define IN_RAM __attribute__((section(".ramfunc"), noinline))
#define INTERRUPT __attribute__((interrupt))
#define INLINE static inline __attribute__((always_inline))

typedef void (*handler_t)(void);

enum fixed_vector {
  FIXED_UND,
  FIXED_OVERFLOW,
  FIXED_ADDRESS_MATCH,
  FIXED_WATCHDOG, /* Also oscillation stop and low voltage. */
  FIXED_NMI,
};

extern handler_t volatile vector_table[VECTOR_COUNT];
extern handler_t volatile fixed_handlers[];

/* Where a program ends up when it returns. */
void finished(void) __attribute__((noreturn));

#define set_handler(vector, handler) (vector_table[vector] = (handler))
#define set_fixed_handler(vector, handler) (fixed_handlers[vector] = (handler))
#define set_ipl(level) __asm__ volatile("ldipl #%c0" ::"i"(level) : "memory")

INLINE void enable_interrupts(void) { __asm__ volatile("fset i" ::: "memory"); }
INLINE void disable_interrupts(void) { __asm__ volatile("fclr i" ::: "memory"); }
INLINE void nop(void) { __asm__ volatile("nop" ::: "memory"); }
INLINE void wait(void) { __asm__ volatile("wait\n nop\n nop\n nop\n nop" ::: "memory"); }

/* From the main clock divided by 8, as after reset, to undivided. */
INLINE void full_speed(void) {
  PRCR |= PRC0;
  MCD = MCD4 | MCD1;
  PRCR &= ~PRC0;
}

#endif
