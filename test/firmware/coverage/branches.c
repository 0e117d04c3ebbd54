/* flags: -O0 -g */
/* The tests find lines by the names in their comments. */
#include "fixture.h"

NOINIT volatile uint8_t take_other_way;
volatile uint16_t total;

void never_called(void) {
  if (total) total = 0; /* unreached */
}

IN_RAM void in_ram(void) {
  if (total == 0) total = 7; /* in RAM */
}

void add(uint16_t value) {
  if (value % 4 == 0) /* quarter */
    total += value;   /* added */
}

void choose(uint8_t which) {
  switch (which) {
  case 0: total += 3; break;
  case 1: total += 5; break; /* chosen */
  case 2: total += 7; break;
  case 3: total += 11; break;
  case 4: total += 13; break;
  case 5: total += 17; break;
  case 6: total += 19; break;
  }
}

int main(void) {
  for (uint16_t i = 0; i < 400; i++) /* loop */
    add(i);                          /* body */
  if (take_other_way == 1)           /* fork */
    total = 1;                       /* other way */
  choose(1);
  in_ram();
  return 0;
}
