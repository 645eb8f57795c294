/* The real-mode side of XMS. Each far jump's target is filled in at start-up. */

.section .low.text.xms, "ax"
.code16

/* The specification asks for a start that another driver can replace with a far jump. */
.global xms_entry, xms_core
xms_entry:
    jmp 1f
    nop
    nop
    nop
1:  ljmpw $0, $0
.set xms_core, . - 4

/* INT 15h is called for every key, so only the memory calls go to the core. The carry flag is an
   argument of some of the others. */
.global xms_int15, xms_int15_bios, xms_int15_core
xms_int15:
    pushfw
.irp function, 0x87, 0x88, 0x8A, 0xC7, 0xDA, 0xE8
    cmpb $\function, %ah
    je 1f
.endr
    popfw
    ljmpw $0, $0
.set xms_int15_bios, . - 4
1:  popfw
    ljmpw $0, $0
.set xms_int15_core, . - 4

.code32
.text
