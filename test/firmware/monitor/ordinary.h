/* Correct C that handles bytes it never set. Built at two levels of optimisation. */
#include <string.h>

#include "fixture.h"

#define OPAQUE __attribute__((noinline, noipa))

struct flags {
  unsigned ready : 1, mode : 3, wide : 9;
};

struct message {
  uint8_t length;
  char text[21];
};

volatile uint16_t result;

OPAQUE static void use_flags(struct flags *flags) { result += flags->mode; }
OPAQUE static void set_mode(struct flags *flags, uint8_t mode) { flags->mode = mode; }
OPAQUE static void use_message(struct message *message) { result += message->length; }
OPAQUE static uint8_t third(uint8_t a, uint8_t b, uint8_t c) { return a + b + c; }

OPAQUE static void bit_fields(void) {
  struct flags first, second, third;
  first.ready = 1;
  first.mode = 2;
  first.wide = result;
  use_flags(&first);
  set_mode(&second, 5);
  use_flags(&second);
  third.mode = 3;
  use_flags(&third);
}

OPAQUE static void copies(void) {
  struct message partly, assigned, copied;
  volatile size_t size = sizeof copied;
  partly.length = 1;
  use_message(&partly);
  assigned = partly;
  use_message(&assigned);
  memcpy(&copied, &partly, size);
  use_message(&copied);
}

/* Each runs on stack that nothing has touched yet. */
void fields(void) { bit_fields(); }
void structures(void) { copies(); }
void arguments(void) { result = third(1, 2, 3); }
void pops(void) { __asm__ volatile("add.l #-8, sp\npopm r1, r2\npop.w r1\npop.w r1" ::: "r1", "r2"); }
