/* Assembler, so that no write comes between these unseen. */
#define PM0 0x004
#define PRCR 0x00A
#define PS3 0x3B5
#define PD9 0x3C7
#define P0 0x3E0

.macro program name
        .global _\name
        .type _\name, @function
_\name:
.endm

        .bss
scratch: .space 2

        .text
program without_prc2
        mov.b   #0x0F, PD9
        rts

program two_writes
        bset    2, PRCR
        mov.b   #0x0F, PD9
        mov.b   #0xFF, PD9
        rts

program read_between
        bset    2, PRCR
        mov.w   scratch, r0
        mov.b   PD9, r0l
        mov.b   #0x0F, PD9
        rts

program ram_write_between
        bset    2, PRCR
        mov.w   #1, scratch
        mov.b   #0x0F, PD9
        rts

program register_write_between
        bset    2, PRCR
        mov.b   #1, P0
        mov.b   #0x0F, PD9
        rts

program external_write_between
        mov.b   #0x02, PRCR
        bset    0, PM0
        bset    2, PRCR
        mov.b   #1, 0x100000
        mov.b   #0x0F, PD9
        rts

program ram_write_between_much_later
        bset    2, PRCR
        mov.w   #5000, r0
1:      mov.w   r0, scratch
        adjnz.w #-1, r0, 1b
        jmp.b   _ram_write_between
