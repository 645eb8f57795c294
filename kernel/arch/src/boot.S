.global map_core, map_low_code, map_high_code, map_quick_code, map_high_data
.set map_core, {CORE}
.set map_low_code, {LOW_CODE}
.set map_high_code, {HIGH_CODE}
.set map_quick_code, {QUICK_CODE}
.set map_high_data, {HIGH_DATA}

.section .multiboot, "ax"
.code32
header:
    .long 0x1BADB002
    .long 0x00010001                    /* the addresses follow; modules on whole pages */
    .long -(0x1BADB002 + 0x00010001)
    .long header, image_start, image_end, bss_end, start

.global start
start:
    cli
    cld
    movl $stack_top, %esp
    pushl %edx
    pushl %ecx
    pushl %ebx
    pushl %eax
    movl $stack_top, %edi               /* the variables follow the stack */
    movl $bss_end, %ecx
    subl %edi, %ecx
    shrl $2, %ecx
    xorl %eax, %eax
    rep stosl
    call {main}

.section .stack, "aw", @nobits
    .skip {STACK_SIZE}
stack_top:
.text
