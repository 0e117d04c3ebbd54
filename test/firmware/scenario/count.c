/* flags: -msim */
/* Exits with the length of its input. After an input of "flood", it first prints 3 MB. */
#include <unistd.h>

static char input[16], filler[128];

int main(void) {
  int length = 0, count;

  write(1, "first\n", 6);
  while ((count = read(0, input + length, sizeof input - length)) > 0) length += count;
  if (input[0] == 'f')
    for (count = 0; count < 24576; count++) write(1, filler, sizeof filler);
  write(1, "last", 4);
  return length;
}
