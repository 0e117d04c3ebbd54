/* A line-based console on UART0: 38400 baud, 8N1, TxD0 on P6_3 and RxD0 on P6_2. */
#ifndef CONSOLE_H
#define CONSOLE_H

#include <stdint.h>

void console_init(void);
void print(const char *text);
void print_number(uint32_t number);
/* Sleeps until a line has been typed, and stores it without its line end. */
void read_line(char *line, uint8_t size);

#endif
