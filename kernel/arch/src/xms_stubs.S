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

/* INT 15h is called for every key, so only the functions around the memory calls go to the core: 87h
   to 8Ah, and C7h and up. The carry flag is an argument of some of the others. */
.global xms_int15, xms_int15_bios, xms_int15_core
xms_int15:
    pushfw
    cmpb $0xC7, %ah
    jae 1f
    cmpb $0x8A, %ah
    ja 2f
    cmpb $0x87, %ah
    jae 1f
2:  popfw
    ljmpw $0, $0
.set xms_int15_bios, . - 4
1:  popfw
    ljmpw $0, $0
.set xms_int15_core, . - 4

.code32
.text
