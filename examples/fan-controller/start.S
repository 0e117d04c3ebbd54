/* Start-up code and vectors. Vectors that are not set stay erased, which the emulator reports. */
        .file   "start.S"

        .text
        .global _reset
        .type   _reset, @function
_reset:
        ldc     #__stack_end, isp
        ldc     #0, fb
        ldc     #vectors, intb

        mov.l   #__data_image, a0
        mov.l   #__data, a1
        mov.w   #__data_bytes, r3
        smovf.b

        mov.b   #0, r0l
        mov.l   #__bss, a1
        mov.w   #__bss_bytes, r3
        sstr.b

        jmp.a   _main
        .size   _reset, . - _reset

        .section .vectors, "a"
vectors:
        .org    4 * 12, 0xFF
        .long   _tick_isr               /* Timer A0 */
        .org    4 * 18, 0xFF
        .long   _receive_isr            /* UART0 receive */
        .org    4 * 21, 0xFF
        .long   _tachometer_isr         /* Timer B0 */

        .section .reset_vector, "a"
        .long   _reset + 0xFF000000     /* The top byte leaves ROM code protection off. */
