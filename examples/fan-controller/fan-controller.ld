/* For the M30845FJ. The stack has the top kilobyte of RAM to itself. */
ENTRY(_reset)

MEMORY {
  RAM (rw) : ORIGIN = 0x000400, LENGTH = 23K
  STACK (rw) : ORIGIN = 0x006000, LENGTH = 1K
  FLASH (rx) : ORIGIN = 0xF80000, LENGTH = 64K
}

SECTIONS {
  .text : { *(.text* .rodata*) } > FLASH
  .vectors : ALIGN(2) { KEEP(*(.vectors)) } > FLASH
  .data : { __data = .; *(.data*) } > RAM AT > FLASH
  .bss (NOLOAD) : { __bss = .; *(.bss* COMMON) } > RAM AT > RAM
  .reset_vector 0xFFFFFC : { KEEP(*(.reset_vector)) }
}

__data_image = LOADADDR(.data);
__data_bytes = SIZEOF(.data);
__bss_bytes = SIZEOF(.bss);
__stack_end = ORIGIN(STACK) + LENGTH(STACK);
