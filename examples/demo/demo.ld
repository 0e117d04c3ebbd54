/* The memory that every part has. The M30845FJ has RAM up to 0x63FF and ROM from 0xF80000. */
ENTRY(_start)

MEMORY {
  RAM (rw) : ORIGIN = 0x000400, LENGTH = 10K
  ROM (rx) : ORIGIN = 0xFE0000, LENGTH = 0xFFFFDC - 0xFE0000
  FIXED_VECTORS (r) : ORIGIN = 0xFFFFDC, LENGTH = 36
}

SECTIONS {
  .text : { *(.text .text.*) } > ROM
  .rodata : ALIGN(2) { *(.rodata .rodata.*) . = ALIGN(2); } > ROM
  .fixed_vectors : { KEEP(*(.fixed_vectors)) } > FIXED_VECTORS

  .data : { *(.data .data.*) . = ALIGN(2); } > RAM AT > ROM
  .bss (NOLOAD) : { *(.bss .bss.* COMMON) . = ALIGN(2); } > RAM AT > RAM

  __stack_top = ORIGIN(RAM) + LENGTH(RAM);
  __data_start = ADDR(.data);
  __data_load = LOADADDR(.data);
  __data_words = SIZEOF(.data) / 2;
  __bss_start = ADDR(.bss);
  __bss_words = SIZEOF(.bss) / 2;
}
