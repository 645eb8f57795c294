/* The kernel's real-mode entry points.

   An entry starts in low memory with a far jump into the HMA. If a program has turned A20 off,
   that jump wraps round to `wrapped_entries`, which turns it on and says so. So the usual case
   pays for no test. */

.section .high.text, "ax"
.code16
high_entries:
    .byte 0xE9                          /* INT 21h tries the resident half first: JMP NEAR */
    .word {TO_QUICK_CODE} - 3
.set entry, 0
.rept {ENTRIES}
    pushw $entry
    jmp gate_enter
    .org high_entries + 8 * (entry + 1), 0x90
.set entry, entry + 1
.endr

/* Where real-mode code that the core has called returns to. */
.global high_breathe, high_halt, high_returned
high_halt:
    sti
    hlt
high_breathe:
    sti
    nop
high_returned:
    pushw ${RETURNED}
    jmp gate_enter

.section .low.text, "ax"
wrapped_entries:
.set entry, 0
.rept {ENTRIES}
    pushw $entry | {A20_WAS_OFF}
    ljmpw ${DOS}, $enter_with_a20_off
    .org wrapped_entries + 8 * (entry + 1), 0x90
.set entry, entry + 1
.endr

.global low_entries
low_entries:
.set entry, 0
.rept {ENTRIES}
    ljmpw ${HIGH}, $high_entries + 8 * entry
.set entry, entry + 1
.endr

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

/* Makes A20 equal to bit 1 of AH: through port 92h, or else through the keyboard controller. */
set_a20:
    inb $0x92, %al
    andb $0xFC, %al                     /* bit 0 would reset the machine */
    orb %ah, %al
    outb %al, $0x92
    callw a20_is_as_wanted
    jz 2f
    callw await_keyboard_controller
    movb $0xD1, %al
    outb %al, $0x64
    callw await_keyboard_controller
    movb $0xDD, %al
    orb %ah, %al
    outb %al, $0x60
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

await_keyboard_controller:
    pushw %cx
    xorw %cx, %cx
1:  inb $0x64, %al
    testb $2, %al
    loopnz 1b
    popw %cx
    retw
.code32
.text
