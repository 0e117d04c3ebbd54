/* String formatting with the C library, and parsing the text again. */
#include <stdlib.h>
#include <string.h>

#include "workload.h"

#define ROUNDS 7000

static const char *const units[] = {"mV", "rpm", "degC", "kPa"};

int main(void) {
  static char line[96], copy[96];
  for (uint16_t round = 0; round < ROUNDS; round++) {
    long reading = (long)next_random() * 1000 - 20000000;
    uint16_t flags = next_random();
    int length = snprintf(line, sizeof line, "%ld %-5s|%04x|%u|%c%%|%+d", reading,
                          units[round % 4], flags, round, 'A' + round % 26, (int8_t)flags);
    strcpy(copy, line);
    fold(length);
    fold(strlen(copy));
    fold(strcmp(copy, line) == 0);
    fold(strtol(copy, NULL, 10));
    for (const char *c = copy; *c; c++) fold(*c);
  }
  return verdict(0x1961cd1c);
}
