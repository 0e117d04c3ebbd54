/* flags: -msim */
/* Copies its input, and exits with the number of bytes in it. An X makes it abort. */
#include <stdlib.h>
#include <unistd.h>

int main(void) {
  char c;
  int count = 0;

  for (; read(0, &c, 1) == 1; count++) {
    if (c == 'X') abort();
    write(1, &c, 1);
  }
  return count;
}
