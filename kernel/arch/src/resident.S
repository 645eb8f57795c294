/* The kernel's real-mode entry points.

   An entry starts in low memory with a far jump into the HMA. If a program has turned A20 off,
   that jump wraps round to `wrapped_entries`, which turns it on and says so. So the usual case
   pays for no test. */

.section .high.text, "ax"
.code16
.global high_entries, wrapped_entries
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
.code32
.text
