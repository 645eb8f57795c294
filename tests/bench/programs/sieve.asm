; Counts primes as a Pascal compiler of the time would: an .EXE whose variables are all global, in a
; data segment that starts right behind the code.

LIMIT   equ 16384
ROUNDS  equ 600

section header start=0
        db "MZ"
        dw FILE_SIZE % 512, (FILE_SIZE + 511) / 512
        dw 1, HEADER_SIZE / 16
        dw (LIMIT + STACK_SIZE) / 16 + 1, 0FFFFh
        dw (CODE_SIZE + DATA_SIZE + LIMIT) / 16, STACK_SIZE
        dw 0, start, 0, relocations, 0
relocations:
        dw start + 1, 0
HEADER_SIZE equ $ - $$

section code follows=header vstart=0
start:  mov ax, CODE_SIZE / 16
        mov ds, ax
.round: mov word [count], 0
        mov word [number], 2
.clear: mov di, [number]
        mov byte [is_prime + di], 1
        inc word [number]
        cmp word [number], LIMIT
        jb .clear
        mov word [number], 2
.try:   mov di, [number]
        cmp byte [is_prime + di], 0
        je .next
        inc word [count]
        mov [multiple], di
.strike:
        mov ax, [number]
        add [multiple], ax
        mov di, [multiple]
        cmp di, LIMIT
        jae .next
        mov byte [is_prime + di], 0
        jmp .strike
.next:  inc word [number]
        cmp word [number], LIMIT
        jb .try
        dec word [rounds]
        jnz .round

        mov ah, 40h
        mov bx, 1
        mov cx, 2
        mov dx, count
        int 21h
        mov ax, 4C00h
        int 21h
        align 16
CODE_SIZE equ $ - $$

section data follows=code vstart=0
rounds:   dw ROUNDS
count:    dw 0
number:   dw 0
multiple: dw 0
        align 16
is_prime:
DATA_SIZE equ $ - $$

STACK_SIZE equ 1024
FILE_SIZE equ HEADER_SIZE + CODE_SIZE + DATA_SIZE
