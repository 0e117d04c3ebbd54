/* From reset to main, and the vector tables. A C name has an underscore in front here. */
        .file   "start.S"

        .text
        .global _start
        .type   _start, @function
_start:
        ldc     #__stack_top, isp
        ldc     #0, fb                  /* Ends a debugger's backtrace. */
        ldc     #_vectors, intb

        mov.w   #0, r0                  /* Clear the variables with no initial value, */
        mov.w   #__bss_words, r3
        mov.l   #__bss_start, a1
        sstr.w

        mov.w   #__data_words, r3       /* and copy the others from ROM. */
        mov.l   #__data_start, a1
        mov.l   #__data_load, a0
        smovf.w

        jsr.a   _main
1:      jmp.b   1b
        .size   _start, . - _start

/* An unused vector stays erased, so that the emulator reports an interrupt that takes it. */
#define UNUSED 0xFFFFFFFF

.macro vector number, handler
        .org    _vectors + 4 * \number, 0xFF
        .long   \handler
.endm

        .section .rodata.vectors, "a"
        .balign 2
_vectors:                               /* In ascending order; m32c84.h has the numbers. */
        vector  12, _timer_isr          /* Timer A0 */
        vector  18, _uart_receive_isr   /* UART0 receive */
        vector  31, _button_isr         /* INT0 */
        vector  63, UNUSED

        .section .fixed_vectors, "a"
        .long   UNUSED                  /* Undefined instruction */
        .long   UNUSED                  /* Overflow */
        .long   UNUSED                  /* BRK */
        .long   UNUSED                  /* Address match */
        .long   UNUSED
        .long   UNUSED                  /* Watchdog, oscillation stop, low voltage */
        .long   UNUSED
        .long   UNUSED                  /* NMI */
        .long   _start + 0xFF000000     /* Reset; the top byte leaves ROM code protection off. */
