/* The core is waiting in the gate for real mode, so its stack is free from there down. Calls to
   real mode move that mark, and so it is put back. */

.text
.code32
.global direct_entry
direct_entry:
    movl ${DATA_32}, %eax
    movl %eax, %ds
    movl %eax, %es
    movl %eax, %ss
    movl {HIGH_BASE} + gate_protected_stack, %esp
    lidtl {HIGH_BASE} + gate_idt_pointer
    pushl %esp
    pushl %esi
    calll {serve}
    popl %eax
    popl {HIGH_BASE} + gate_protected_stack
    lgdtl (%edi)
    pushl ${CODE_32}
    pushl %ebx
    lretl
