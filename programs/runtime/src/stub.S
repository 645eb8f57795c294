/* All of a program that runs in real mode. CS is its PSP. */

.section .stub.header, "a"
    .ascii "MZ"
    .word stub_last_page, stub_pages
    .word 0, 2                          /* no relocations; paragraphs in this header */
    .word {STACK_SIZE} / 16, {STACK_SIZE} / 16      /* the least and most memory past the file */
    .word 0, {STACK_SIZE}                /* the loader's stack, which goes there */
    .word 0                             /* no checksum */
    .word loader, -16
    .word 0x1C, 0, 0, 0

.section .stub.text, "ax"
.code16
.global stub_entries, stub_halt, stub_returned, stub_exit, stub_xms, stub_xms_handles
stub_xms:                               /* the driver's entry point, or zero */
    .long 0
.org {XMS_HANDLES_AT}                   /* the kernel lets nobody touch a block listed here */
stub_xms_handles:                       /* the blocks to free at the end; zero is none */
    .skip 2 * {XMS_BLOCKS}
parent_address:                         /* where DOS would go when this program ends */
    .long 0

.org {ENTRIES_AT}
stub_entries:
.set entry, 0
.rept {ENTRIES}
    pushw $entry
    jmp enter
    .org stub_entries + {ENTRY_SIZE} * (entry + 1), 0x90
.set entry, entry + 1
.endr

stub_halt:
    sti
    hlt
stub_returned:
    pushw ${RETURNED}
enter:                                  /* whatever ran last may have turned A20 off */
    pushfw
    pushaw
    callw test_a20
    jne 1f
    a20_by_port_92 $2
    callw test_a20
    jne 1f
    movb $5, %ah                        /* local enable */
    callw call_xms
1:  popaw
    popfw
    jmp gate_enter

/* Sets ZF if A20 is off: the vectors of INT 20h to 23h then show again 1 MiB higher. */
test_a20:
    pushw %ds
    pushw %es
    pushw $0
    popw %ds
    pushw $0xFFFF
    popw %es
    movw $0x80, %si
    movw $0x90, %di
    movw $4, %cx
    cld
    repe cmpsl
    popw %es
    popw %ds
    retw

/* Sets ZF if the call worked. Without a driver it fails. */
call_xms:
    cmpl $1, %cs:stub_xms
    jb 1f
    lcallw *%cs:stub_xms
    cmpw $1, %ax
1:  retw

stub_exit:                              /* AX = 4Cxxh */
    callw release
    int $0x21

/* DOS comes here, on the parent's stack, if Ctrl-C, Abort or another program ends this one. The
   stub's memory is free by then, but nothing can have taken it yet. */
ended:
    pushfw
    callw release
    popfw
    ljmpw *%cs:parent_address

/* Frees the XMS blocks, and takes `ended` out of the PSP and the vector table. */
release:
    pushal
    pushw %ds
    movl %cs:parent_address, %eax
    movl %eax, %cs:{PSP_TERMINATE}
    pushw $0
    popw %ds
    movl %eax, 4 * 0x22
    popw %ds
    movw $stub_xms_handles, %si
1:  xorw %dx, %dx
    xchgw %dx, %cs:(%si)
    testw %dx, %dx
    jz 2f
    movb $0x0D, %ah                     /* unlock */
    callw call_xms
    movb $0x0A, %ah                     /* free */
    callw call_xms
2:  addw $2, %si
    cmpw $stub_xms_handles + 2 * {XMS_BLOCKS}, %si
    jb 1b
    popal
    retw

/* The loader runs once. Its place then becomes the scratch area, with the stack above it. */
.section .stub.loader, "ax"
.balign 16
.global stub_scratch
stub_scratch:
loader:                                 /* DS = ES = CS */
    movw $is_virtual, %dx
    smsww %ax
    testb $1, %al
    jnz refuse
    movl {PSP_TERMINATE}, %eax
    movl %eax, parent_address
    movw $ended, {PSP_TERMINATE}
    movw %cs, {PSP_TERMINATE} + 2
    callw take_xms
    jz 1f
    callw release
    movb $0x48, %ah
    movw $block_paragraphs, %bx
    int $0x21
    movw $has_no_memory, %dx
    jc refuse
    movzwl %ax, %ebp
    shll $4, %ebp
1:  addl $0xFFF, %ebp                   /* EBP: the image base */
    andw $0xF000, %bp
    xorl %ebx, %ebx
    movw %cs, %bx
    movw %bx, gate_real_target + 2
    shll $4, %ebx                       /* EBX: the stub's base */
    leal gate_gdt(%ebx), %eax
    movl %eax, gate_gdt_pointer + 2
    orl %ebx, gate_gdt + {CODE_16} + 2
    orl %ebx, gate_gdt + {DATA_16} + 2
    movl %ebp, %eax
    andl $0xFFFFFF, %eax
    orl %eax, gate_gdt + {CODE_32} + 2
    orl %eax, gate_gdt + {DATA_32} + 2
    shldl $8, %ebp, %eax
    movb %al, gate_gdt + {CODE_32} + 7
    movb %al, gate_gdt + {DATA_32} + 7
    movl $unpack_image, gate_protected_target
    movw ${CODE_16}, gate_protected_target + 4
    jmp stub_returned

/* Sets ZF and EBP if it has locked a block for the image. */
take_xms:
    movw $0x4300, %ax
    int $0x2F
    cmpb $0x80, %al
    jne 1f
    movw $0x4310, %ax
    int $0x2F
    movw %bx, stub_xms
    movw %es, stub_xms + 2
    movb $9, %ah                        /* allocate */
    movw $block_kib, %dx
    callw call_xms
    jnz 1f
    movw %dx, stub_xms_handles
    movb $0x0C, %ah                     /* lock */
    callw call_xms
    pushw %dx
    pushw %bx
    popl %ebp
1:  retw

refuse:                                 /* DX: the message */
    movb $9, %ah
    int $0x21
    movw $0x4C00 | {FAILED}, %ax
    int $0x21
is_virtual:
    .ascii "This program needs real mode\r\n$"
has_no_memory:
    .ascii "Insufficient memory\r\n$"

/* In protected mode, with DS, ES and SS based at the image. */
unpack_image:
    movl $image_start, %edi
    movl %edi, %esp
    pushl %ebp                          /* program_start's arguments */
    pushl %ebx
    negl %ebp
    leal image_stored(%ebx,%ebp), %ebp
    lz_unpack
    movl $bss_start, %edi
    movl $bss_dwords, %ecx
    xorl %eax, %eax
    rep stosl %eax, %es:(%edi)
    pushl %eax                          /* it never returns */
    ljmpl ${CODE_32}, $program_start
.code32
.text
