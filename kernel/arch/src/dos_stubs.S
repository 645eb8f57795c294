/* What DOS needs of real-mode code, besides its entries. */

.section .low.text.dos, "ax"
.code16
.global dos_wait, dos_break_ends_program, dos_critical_error_fails, dos_far_return, dos_strategies
.global await_interrupt

dos_wait:
    int $0x28
    sti
    hlt
    jmp low_entries + 5 * {AFTER_WAIT}

/* An interrupt handler that sleeps until another has been served. */
await_interrupt:
    sti
    hlt
    iretw

/* INT 23h and INT 24h, until a shell takes them. */
dos_break_ends_program:
    stc
dos_far_return:
    lretw
dos_critical_error_fails:
    movb $3, %al
    iretw

/* The return address tells the core which driver was called. */
dos_strategies:
.rept {DEVICES}
    callw low_entries + 5 * {DEVICE_REQUEST}
.endr
.code32
.text
