/* Undoes the compression that lib.rs describes, in 16-bit or 32-bit code. DS and SS reach all memory.
   EBP points to the stream, EBX counts its bits, and ESI points to the next literal. */

/* The next 25 bits or more, to EAX. */
.macro lz_peek
    movl %ebx, %eax
    movl %ebx, %ecx
    shrl $3, %eax
    andl $7, %ecx
    movl (%ebp,%eax), %eax
    shrl %cl, %eax
.endm

/* Takes ECX bits from EAX, and leaves them there under a highest bit. */
.macro lz_number
    addl %ecx, %ebx
    movl $1, %edx
    shll %cl, %edx
    leal -1(%edx), %ecx
    andl %ecx, %eax
    orl %edx, %eax
.endm

.macro lz_unary_number least_bits
    lz_peek
    bsfl %eax, %ecx
    leal 1(%ebx,%ecx), %ebx
    shrl %cl, %eax
    shrl %eax
    addl $\least_bits - 1, %ecx
    lz_number
.endm

/* Copies from \from to EDI, up to EDX and perhaps eight bytes more, and moves EDI to EDX. */
.macro lz_copy from
9:  movl (\from), %ecx
    movl %ecx, (%edi)
    movl 4(\from), %ecx
    movl %ecx, 4(%edi)
    addl $8, \from
    addl $8, %edi
    cmpl %edx, %edi
    jb 9b
    movl %edx, %edi
.endm

/* Unpacks the stream at EBP to EDI. It may write 11 bytes past the end, and changes every register. */
.macro lz_unpack
    movl (%ebp), %eax
    addl %edi, %eax
    pushl %eax
    movl 4(%ebp), %esi
    addl %ebp, %esi
    movl $8 * 8, %ebx

8:  lz_unary_number 1
    leal -1(%edi,%eax), %edx
    leal -1(%esi,%eax), %eax
    xchgl %eax, %esi
    lz_copy %eax

    lz_unary_number 2
    leal 1(%edi,%eax), %eax
    pushl %eax
    lz_peek
    movl %eax, %ecx
    andl $15, %ecx
    addl $4, %ecx
    shrl $4, %eax
    addl $4, %ebx
    lz_number
    negl %eax
    leal 12(%edi,%eax), %eax
    popl %edx
    lz_copy %eax

    cmpl (%esp), %edi
    jb 8b
    popl %eax
.endm
