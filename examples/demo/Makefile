CC = m32c-elf-gcc
# -O0 gives every function a frame, which lets even a GDB with no M32C support backtrace.
CFLAGS = -mcpu=m32c -O0 -g -Wall -Wextra --param=min-pagesize=0 $(EXTRA_CFLAGS)
LDFLAGS = -nostartfiles -T demo.ld -Wl,--nmagic
SOURCES = start.S main.c board.c console.c

demo.elf: $(SOURCES) $(wildcard *.h) demo.ld
	$(CC) $(CFLAGS) $(LDFLAGS) $(SOURCES) -o $@

demo.mot: demo.elf
	m32c-elf-objcopy -O srec $< $@

clean:
	rm -f demo.elf demo.mot

.PHONY: clean
