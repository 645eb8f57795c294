/* The mode switch. Each save on the way in has its restore on the way out. */

.section .gate.data, "aw"
.balign 8
.global gate_gdt, gate_gdt_pointer, gate_idt_pointer, gate_real_target, gate_protected_target
.global gate_state, gate_protected_stack
.set gate_protected_stack, gate_state + {PROTECTED_STACK}
gate_gdt:                               /* the bases are filled in when the gate is set up */
    .quad 0
    .quad 0x00CF9B000000FFFF            /* CODE_32 */
    .quad 0x00CF93000000FFFF            /* DATA_32 */
    .quad 0x00009B000000FFFF            /* CODE_16 */
    .quad 0x008F93000000FFFF            /* DATA_16: a 16-bit stack, a 4 GiB limit */
gate_state:
    .skip {SIZE}
gate_gdt_pointer:
    .word gate_state - gate_gdt - 1
    .long 0
gate_idt_pointer:
    .word 0
    .long 0
gate_real_target:
    .word gate_real_mode, 0
gate_protected_target:                  /* a program's stub points this at its start, once */
    .long gate_arrive
    .word {CODE_32}

.section .gate.text, "ax"
.code16
.global gate_enter
gate_enter:                             /* on the stack: the entry's number */
    pushfw
    pushw $2                            /* no interrupts, no single steps, strings upwards */
    popfw
    popw %cs:gate_state + {FLAGS}
    popw %cs:gate_state + {ENTRY}
    movl %eax, %cs:gate_state + {EAX}
    movl %ebx, %cs:gate_state + {EBX}
    movl %ecx, %cs:gate_state + {ECX}
    movl %edx, %cs:gate_state + {EDX}
    movl %esi, %cs:gate_state + {ESI}
    movl %edi, %cs:gate_state + {EDI}
    movl %ebp, %cs:gate_state + {EBP}
    movl %esp, %cs:gate_state + {ESP}
    movw %ds, %cs:gate_state + {DS}
    movw %es, %cs:gate_state + {ES}
    movw %ss, %cs:gate_state + {SS}
    sgdtl %cs:gate_state + {REAL_GDT}
    sidtl %cs:gate_state + {REAL_IDT}
    lgdtl %cs:gate_gdt_pointer
    lidtl %cs:gate_idt_pointer
    movl %cs:gate_state + {PROTECTED_STACK}, %esp
    movl %cr0, %eax
    orb $1, %al
    movl %eax, %cr0
    movw ${DATA_32}, %ax
    movw %ax, %ds
    movw %ax, %es
    movw %ax, %ss
    ljmpl *%cs:gate_protected_target

gate_16_bit:
    movw ${DATA_16}, %ax
    movw %ax, %ds
    movw %ax, %es
    movw %ax, %ss
    movl %cr0, %eax
    andb $0xFE, %al
    movl %eax, %cr0
    ljmpw *%cs:gate_real_target
gate_real_mode:
    lgdtl %cs:gate_state + {REAL_GDT}
    lidtl %cs:gate_state + {REAL_IDT}
    movw %cs:gate_state + {SS}, %ss
    movw %cs:gate_state + {ES}, %es
    movw %cs:gate_state + {DS}, %ds
    movl %cs:gate_state + {ESP}, %esp
    movl %cs:gate_state + {EBP}, %ebp
    movl %cs:gate_state + {EDI}, %edi
    movl %cs:gate_state + {ESI}, %esi
    movl %cs:gate_state + {EDX}, %edx
    movl %cs:gate_state + {ECX}, %ecx
    movl %cs:gate_state + {EBX}, %ebx
    movl %cs:gate_state + {EAX}, %eax
    pushw %cs:gate_state + {FLAGS}
    pushl %cs:gate_state + {IP}         /* and CS */
    iretw

.section .text.gate, "ax"
.code32
.global gate_leave, gate_arrive
gate_leave:
    movl 4(%esp), %eax
    pushl %ebp
    pushl %ebx
    pushl %esi
    pushl %edi
    movl %esp, (%eax)
    ljmpl ${CODE_16}, $gate_16_bit
gate_arrive:
    popl %edi
    popl %esi
    popl %ebx
    popl %ebp
    retl
.text
