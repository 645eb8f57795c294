/* The kernel's real-mode code that switches A20. It lies in low memory, which is always there. */

.section .low.text.a20, "ax"
.code16
.global enter_with_a20_off
enter_with_a20_off:
    pushfw
    cli
    pushw %ax
    movb $2, %ah
    callw set_a20
    popw %ax
    popfw
    ljmpw ${HIGH}, $gate_enter

/* An interrupt handler that does nothing but turn A20 off. */
.global low_a20_off, low_iret
low_a20_off:
    pushw %ax
    movb $0, %ah
    callw set_a20
    popw %ax
low_iret:
    iretw

/* Makes A20 equal to bit 1 of AH. */
set_a20:
    a20_by_port_92 %ah
    callw a20_is_as_wanted
    jz 2f
    a20_by_keyboard_controller %ah
    pushw %cx
    xorw %cx, %cx
1:  callw a20_is_as_wanted
    loopnz 1b
    popw %cx
2:  retw

/* Sets ZF if so. With A20 off, the two tables of entries are one. */
a20_is_as_wanted:
    pushw %ds
    pushw ${HIGH}
    popw %ds
    movb high_entries, %al
    popw %ds
    cmpb %cs:wrapped_entries, %al
    setne %al
    addb %al, %al
    cmpb %ah, %al
    retw
.code32
.text
