CC = m32c-elf-gcc
# GCC miscompiles its built-in strcmp for this CPU.
CFLAGS = -mcpu=m32c -Og -g -fno-builtin -Wall -Wextra --param=min-pagesize=0 -I../demo $(EXTRA_CFLAGS)
LDFLAGS = -nostartfiles -T fan-controller.ld -Wl,--nmagic
SOURCES = start.S main.c control.c hardware.c serial.c can.c

fan-controller.elf: $(SOURCES) $(wildcard *.h) fan-controller.ld
	$(CC) $(CFLAGS) $(LDFLAGS) $(SOURCES) -o $@

clean:
	rm -f fan-controller.elf

.PHONY: clean
