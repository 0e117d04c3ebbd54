/* flags: -O1 -fno-inline */
#include <setjmp.h>

#include "fixture.h"

volatile uint16_t ticks, work;

/* Ten NOPs of one cycle, and an RTS of six. */
void leaf(void) { __asm__ volatile(".rept 10\n nop\n .endr"); }

void twice(void) {
  leaf();
  leaf();
}

void nested(void) {
  for (uint8_t i = 0; i < 5; i++) twice();
  leaf();
}

void jumps_to_leaf(void);
__asm__(".text\n .type _jumps_to_leaf, @function\n"
        "_jumps_to_leaf: jmp.a _leaf\n .size _jumps_to_leaf, . - _jumps_to_leaf");

void tail_calls(void) {
  for (uint8_t i = 0; i < 3; i++) jumps_to_leaf();
  twice();
}

void odd(uint16_t n);
void even(uint16_t n) {
  if (n) odd(n - 1);
  work++;
}
void odd(uint16_t n) {
  if (n) even(n - 1);
  work++;
}

void recursion(void) {
  even(399);
  leaf();
}

static jmp_buf escape;

void thrower(void) { longjmp(escape, 1); }

void doomed(void) {
  thrower();
  work = 0;
}

void long_jumps(void) {
  for (work = 0; work < 100; work++) {
    if (!setjmp(escape)) doomed();
    leaf();
  }
}

static void start_tick(handler_t handler) {
  full_speed();
  set_handler(VECTOR_TA0, handler);
  TA0 = 3200 - 1;
  TA0IC = FIELD(ILVL, 3);
  TABSR = TA0S;
  enable_interrupts();
}

INTERRUPT void on_tick(void) {
  ticks++;
  leaf();
}

void sleeper(void) {
  start_tick(on_tick);
  for (;;) wait();
}

void stopper(void) {
  PRCR = PRC0;
  CM1 |= CM10;
}

/* Two tasks, and a handler that swaps their stacks. */
static uint16_t stack_b[100];
void *other_sp;

void switch_tasks(void);
__asm__(".text\n .type _switch_tasks, @function\n"
        "_switch_tasks: pushm r0,r1,r2,r3,a0,a1,sb,fb\n"
        " mov.l _other_sp, a0\n stc sp, _other_sp\n ldc a0, sp\n"
        " popm r0,r1,r2,r3,a0,a1,sb,fb\n reit\n"
        " .size _switch_tasks, . - _switch_tasks");

void task_b(void) {
  for (;;) twice();
}

void task_a(void) {
  for (;;) leaf();
}

void two_tasks(void) {
  /* As the handler leaves a stack: 24 bytes of registers, PC, and FLG with I set. */
  *(handler_t *)&stack_b[97] = task_b;
  stack_b[99] = 0x40;
  other_sp = &stack_b[85];
  start_tick(switch_tasks);
  task_a();
}
