/* Fits the smallest part: 10 KB of RAM and 128 KB of ROM.
   RAM below 0x500 is left free, because the GNU simulator takes writes there as commands. */
ENTRY(_start)

MEMORY {
  RAM (rwx) : ORIGIN = 0x000500, LENGTH = 0x2C00 - 0x500
  ROM (rx)  : ORIGIN = 0xFE0000, LENGTH = 0xFFFE00 - 0xFE0000
}

SECTIONS {
  .noinit (NOLOAD) : { *(.noinit) . = ALIGN(2); } > RAM
  .text : { *(.text .text.* .plt .rodata .rodata.*) . = ALIGN(2); } > ROM
  .data : { *(.ramfunc .data .data.*) . = ALIGN(2); } > RAM AT > ROM
  .bss (NOLOAD) : { *(.bss .bss.* COMMON) . = ALIGN(2); } > RAM AT > RAM

  .fixed_vectors 0xFFFFDC : { KEEP(*(.fixed_vectors)) }
  .reset_vector 0xFFFFFC : { KEEP(*(.reset_vector)) }
  /DISCARD/ : { *(.comment .eh_frame) }

  __data_load = LOADADDR(.data);
  __data_start = ADDR(.data);
  __data_words = SIZEOF(.data) / 2;
  __bss_start = ADDR(.bss);
  __bss_words = SIZEOF(.bss) / 2;
  __stack_top = ORIGIN(RAM) + LENGTH(RAM);
}
