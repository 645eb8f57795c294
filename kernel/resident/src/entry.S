/* INT 21h comes here first. The registers go on a stack of our own, as an abi::Regs. */

.global map_quick_code, map_quick_entry, map_high_data
.set map_quick_code, {QUICK_CODE}
.set map_quick_entry, {QUICK_ENTRY}
.set map_high_data, {HIGH_DATA}

.section .entry, "ax"
.global int_21
int_21:
    pushw $2                            /* no interrupts, no single steps, strings upwards */
    popfw
    movw %bx, %cs:{EBX}
    movzbw %ah, %bx
    btw %bx, %cs:{worth_trying}
    movw %cs:{EBX}, %bx
    jnc 1f
    movw %ss, %cs:{SS}
    movl %esp, %cs:{ESP}
    movw %ds, %cs:{DS}
    movw %es, %cs:{ES}
    movw %cs, %sp
    movw %sp, %ds
    movw %sp, %es
    movw %sp, %ss
    movl ${ESP}, %esp
    pushl %ebp
    pushl %edi
    pushl %esi
    pushl %edx
    pushl %ecx
    pushl %ebx
    pushl %eax
    pushl %esp
    calll {serve}
    testb %al, %al
    popl %eax
    popl %eax
    popl %ebx
    popl %ecx
    popl %edx
    popl %esi
    popl %edi
    popl %ebp
    movw %cs:{ES}, %es
    movw %cs:{DS}, %ds
    movw %cs:{SS}, %ss
    movl %cs:{ESP}, %esp
    jz 1f
    iretw
1:  ljmpw ${HIGH}, ${TO_CORE}
.text
