/* Start-up code of the test programs. See ../README.md. */

#define VECTOR_COUNT 64
#define FIXED_COUNT 5

.macro function name
        .global \name
        .type \name, @function
\name:
.endm

.macro variable name, bytes
        .global \name
        .type \name, @object
        .size \name, \bytes
\name:  .space \bytes
.endm

        .section .noinit, "aw", @nobits
        .balign 2
variable _selected_program, 4
variable _vector_table, (4*VECTOR_COUNT)
variable _fixed_handlers, (4*FIXED_COUNT)

        .text
        .weak _main
function _start
        ldc     #__stack_top, isp
        ldc     #_vector_table, intb

        mov.l   #_vector_table, a0
        mov.w   #VECTOR_COUNT + FIXED_COUNT, r0
1:      mov.l   #_unexpected_interrupt, [a0]
        add.l   #4, a0
        adjnz.w #-1, r0, 1b

        mov.l   #__data_load, a0
        mov.l   #__data_start, a1
        mov.w   #__data_words, r3
        smovf.w

        mov.l   #__bss_start, a1
        mov.w   #__bss_words, r3
        mov.w   #0, r0
        sstr.w

        mov.l   _selected_program, a0
        cmp.l   #0, a0
        jne     2f
        mov.l   #_main, a0
2:      jsri.a  a0
        jsr.w   _finished
        .size _start, . - _start

/* The loop skips the first instruction, so that a breakpoint on the function is hit once. */
function _finished
        nop
1:      jmp.b   1b
        .size _finished, . - _finished

function _unexpected_interrupt
        nop
1:      jmp.b   1b
        .size _unexpected_interrupt, . - _unexpected_interrupt

/* A fixed vector is in ROM, so it leads to a jump through RAM. */
.macro relay name, index
        .weak \name
\name:  jmpi.a  _fixed_handlers + 4 * \index
.endm

relay _und_entry, 0
relay _overflow_entry, 1
relay _address_match_entry, 2
relay _watchdog_entry, 3
relay _nmi_entry, 4

/* The top bytes make an ID code of seven zeros. */
        .section .fixed_vectors, "a"
        .long   _und_entry
        .long   _overflow_entry
        .long   0xFFFFFFFF              /* BRK takes relocatable vector 0. */
        .long   _address_match_entry
        .long   0
        .long   _watchdog_entry
        .long   0
        .long   _nmi_entry

        .section .reset_vector, "a"
        .long   _start + 0xFF000000     /* ROMCP: no ROM code protection. */
