/* Both routines do blocks of 32 bytes, then what is left by its bits. EDX is the destination, ECX
   the count, and EBX the source or the byte four times over. The copy works strictly
   upwards, which builtins.rs relies on. */

.macro copy_words offsets:vararg
.irp offset, \offsets
    movl \offset(%ebx), %eax
    movl %eax, \offset(%edx)
.endr
.endm

.macro fill_words offsets:vararg
.irp offset, \offsets
    movl %ebx, \offset(%edx)
.endr
.endm

.macro copy_advance bytes
    addl $\bytes, %ebx
    addl $\bytes, %edx
.endm

.macro fill_advance bytes
    addl $\bytes, %edx
.endm

/* Leaves the last three bytes at most, as the low bits of ECX say. */
.macro whole_words kind
    subl $32, %ecx
    jb 2f
1:  \kind\()_words 0, 4, 8, 12, 16, 20, 24, 28
    \kind\()_advance 32
    subl $32, %ecx
    jae 1b
2:  testb $16, %cl
    jz 3f
    \kind\()_words 0, 4, 8, 12
    \kind\()_advance 16
3:  testb $8, %cl
    jz 4f
    \kind\()_words 0, 4
    \kind\()_advance 8
4:  testb $4, %cl
    jz 5f
    \kind\()_words 0
    \kind\()_advance 4
5:
.endm

.text
.code32

.global memcpy
memcpy:
    pushl %ebx
    movl 8(%esp), %edx
    movl 12(%esp), %ebx
    movl 16(%esp), %ecx
    whole_words copy
    andl $3, %ecx
    jz 7f
6:  movb (%ebx), %al
    movb %al, (%edx)
    copy_advance 1
    decl %ecx
    jnz 6b
7:  popl %ebx
    movl 4(%esp), %eax
    ret

.global memset
memset:
    pushl %ebx
    movl 8(%esp), %edx
    movzbl 12(%esp), %ebx
    imull $0x01010101, %ebx
    movl 16(%esp), %ecx
    whole_words fill
    andl $3, %ecx
    jz 7f
6:  movb %bl, -1(%edx,%ecx)
    decl %ecx
    jnz 6b
7:  popl %ebx
    movl 4(%esp), %eax
    ret
