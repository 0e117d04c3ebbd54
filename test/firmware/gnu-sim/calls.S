/* flags: -nostartfiles */
/* Each program is an entry point, and calls the simulator as newlib's stubs do. */
#define BUFFER 0x300000
#define RESULTS 0x300100

.macro program name
        .global _\name
        .type _\name, @function
_\name: ldc     #0x9FFFFE, isp
.endm

.macro call number, first, pointer=0, count=0
        push.w  #\count
        push.l  #\pointer
        mov.w   #\first, r0
        mov.b   #\number, r1l
        jsr.w   trap
        add.l   #6, sp
.endm

        .text
        .global _start
_start:
program hello
        call    5, 1, greeting, 6
        mov.w   r0, RESULTS
        call    5, 2, greeting, 2
        mov.b   #'!', 0x401
        call    1, 0x103

program echo
1:      call    4, 0, BUFFER, 4
        cmp.w   #0, r0
        jeq     2f
        push.w  r0
        push.l  #BUFFER
        mov.w   #1, r0
        mov.b   #5, r1l
        jsr.w   trap
        add.l   #6, sp
        jmp.b   1b
2:      call    1, 0

program files
        call    2, 0, greeting, 0
        mov.w   r0, RESULTS
        call    5, 3, greeting, 6
        mov.w   r0, RESULTS + 2
        call    3, 1
        mov.w   r0, RESULTS + 4
        call    8, 0
        mov.w   r0, RESULTS + 6
        call    6, 77
        mov.w   r0, RESULTS + 8
        call    5, 1, BUFFER + 0x1000, 1000
        mov.w   r0, RESULTS + 10
        call    9, 42

program clock
        call    4, 0, BUFFER, 1
        call    19, 0, RESULTS
        call    1, 0

program uart
1:      btst    3, 0x2ED
        jnz     1b
        mov.b   0x2EE, r0l
        mov.b   r0l, 0x2EA
        jmp.b   1b

trap:   mov.b   r1l, 0x400
        rts

greeting:
        .ascii  "hello\n"
