/* The two ways of switching A20, as macros for real-mode code: the loader, the kernel and the stub
   of each program on the runtime. `value` is a byte operand, 2 for on and 0 for off. They change AL
   and the flags, and the line may take a while to follow. */

.macro a20_by_port_92 value
    inb $0x92, %al
    andb $0xFC, %al                     /* bit 0 would reset the machine */
    orb \value, %al
    outb %al, $0x92
.endm

.macro a20_by_keyboard_controller value
    movb $0xD1, %al                     /* write the output port */
    callw 7f
    outb %al, $0x64
    movb $0xDD, %al
    orb \value, %al
    callw 7f
    outb %al, $0x60
    movb $0xFF, %al                     /* USB's imitation of the controller wants a last command */
    callw 7f
    outb %al, $0x64
    jmp 9f
7:  pushaw                              /* waits for room, for 65 ms at most */
    xorw %cx, %cx
8:  inb $0x64, %al
    testb $2, %al
    loopnz 8b
    popaw
    retw
9:
.endm

