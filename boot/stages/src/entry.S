/* The pieces of a stage that must run on an 8086, as Rust's code does not. */

/* Zeroes the segments, and puts the stack on a page that holds no code. */
.macro prepare
    xorw %ax, %ax
    movw %ax, %ss
    movw $0x7000, %sp
    movw %ax, %ds
    movw %ax, %es
    cld
.endm

/* Goes on to `main`, with the BIOS's DL, if this is a 386 or later: before that, real mode could
   not change the nested-task flag. The loader tells a 386 from a 486. */
.macro start_rust main
    pushfw
    pushfw
    popw %ax
    xorb $0x40, %ah
    pushw %ax
    popfw
    pushfw
    popw %bx
    popfw
    cmpw %ax, %bx
    movw $too_old, %ax
    jne 9f
    movzwl %sp, %esp
    ljmpw $0, $\main
too_old:
    .asciz "Needs a 486"
.endm

/* Prints the text at AX. */
.macro print
9:
    xchgw %ax, %si
1:  lodsb
    testb %al, %al
    jz 2f
    movb $0x0E, %ah
    xorw %bx, %bx
    int $0x10
    jmp 1b
2:
.endm

.macro end_line
    movw $0x0E0D, %ax
    int $0x10
    movb $0x0A, %al
    int $0x10
.endm

/* Waits for a key, then has the BIOS look for a system again. */
.macro boot_again
    xorw %ax, %ax
    int $0x16
    int $0x19
.endm
