/* What latency.c needs of QEMU's netduino2, a Cortex-M3. With -icount shift=0, its TIM2 counts
 * instructions. */
    .syntax unified
    .thumb

    .equ STACK_TOP, 0x20020000
    .equ TIM2, 0x40000000
    .equ TIM_CNT, 0x24
    .equ SYS_WRITE0, 0x04
    .equ SYS_EXIT, 0x18
    .equ EXIT_SUCCEEDED, 0x20026

    .section .vectors, "a"
    .global vectors
vectors:
    .word STACK_TOP, _start

    .macro function name
    .global \name
    .thumb_func
\name:
    .endm

    .text
function _start
    bl main
    ldr r1, =EXIT_SUCCEEDED
    add r1, r0
    movs r0, SYS_EXIT
    bkpt 0xAB

function target_print
    mov r1, r0
    movs r0, SYS_WRITE0
    bkpt 0xAB
    bx lr

function target_instructions
    mov r0, TIM2
    ldr r0, [r0, TIM_CNT]
    bx lr

/* With the call, that is 100 instructions. */
function target_spend_100
    .rept 98
    nop
    .endr
    bx lr
