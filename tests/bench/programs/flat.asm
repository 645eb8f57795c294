; A 32-bit program with an extender of its own. It moves into a block of extended memory, and sums
; its standard input there, going back to real mode for each read. Its variables and its stack start
; on a page of their own, as 32-bit linkers had it, or with MIXED right behind its code. With PATCH,
; it keeps a step in an instruction, as texture mappers did.

PASSES  equ 40
CHUNK   equ 4096
PAGE    equ 4096
ROW     equ 512
CODE32  equ 8
DATA32  equ 16
CODE16  equ 24
DATA16  equ 32

        org 100h
        mov ax, 4310h
        int 2Fh
        mov [xms], bx
        mov [xms + 2], es
        mov ah, 5
        call far [xms]
        mov ah, 9
        mov dx, 64
        call far [xms]
        dec ax
        jnz fail
        mov [handle], dx
        mov ah, 0Ch
        call far [xms]
        dec ax
        jnz fail
        push dx
        push bx
        pop eax
        add eax, PAGE - 1
        and ax, -PAGE
        mov bx, gdt + CODE32
        call set_base
        mov bx, gdt + DATA32
        call set_base
        mov [real + 2], cs
        movzx eax, word [real + 2]
        shl eax, 4
        add [gdtr + 2], eax
        mov bx, gdt + CODE16
        call set_base
        mov bx, gdt + DATA16
        call set_base

read:   mov ah, 3Fh
        xor bx, bx
        mov cx, CHUNK
        mov dx, buffer
        int 21h
        jc fail
        cmp ax, CHUNK
        jne finish
        cli
        lgdt [gdtr]
        mov eax, cr0
        inc ax
        mov cr0, eax
        jmp CODE16:.protected
.protected:
        mov ax, DATA32
        mov es, ax
        cmp byte [is_loaded], 0
        jne .loaded
        inc byte [is_loaded]
        mov si, section.flat.start
        xor di, di
        mov cx, FLAT_SIZE
        rep movsb
.loaded:
        mov si, buffer
        mov di, chunk
        mov cx, CHUNK / 4
        rep movsd
        mov bp, sp
        jmp CODE32:entry
back:   mov ax, DATA16
        mov ds, ax
        mov es, ax
        mov ss, ax
        movzx esp, bp
        mov eax, cr0
        dec ax
        mov cr0, eax
        jmp far [real]
in_real_mode:
        mov ax, cs
        mov ds, ax
        mov es, ax
        mov ss, ax
        sti
        mov [result], edx
        jmp read

finish: mov dx, [handle]
        mov ah, 0Dh
        call far [xms]
        mov dx, [handle]
        mov ah, 0Ah
        call far [xms]
        mov ah, 6
        call far [xms]
        mov ah, 40h
        mov bx, 1
        mov cx, 4
        mov dx, result
        int 21h
        ret
fail:   mov ax, 4C01h
        int 21h

; Gives the descriptor at BX the base in EAX.
set_base:
        mov [bx + 2], ax
        ror eax, 16
        mov [bx + 4], al
        mov [bx + 7], ah
        ror eax, 16
        ret

gdt:    dq 0, 00409A000000FFFFh, 004092000000FFFFh, 00009A000000FFFFh, 000092000000FFFFh
gdtr:   dw $ - gdt - 1
        dd gdt
real:   dw in_real_mode, 0
xms:    dd 0
handle: dw 0
result: dd 0
is_loaded: db 0
buffer  equ 8000h

section flat follows=.text vstart=0
        bits 32
entry:  mov ds, eax
        mov ss, eax
        mov esp, stack_top
        mov dword [passes], PASSES
.pass:  mov esi, chunk
.row:   call sum_row
        cmp esi, chunk + CHUNK
        jb .row
        dec dword [passes]
        jnz .pass
        mov edx, [sum]
        jmp CODE16:back

sum_row:
        mov edx, [sum]
%ifdef PATCH
        mov [.step + 2], edx
%else
        mov [step], edx
%endif
        mov ecx, ROW
        jmp .byte
.byte:  movzx eax, byte [esi]
        inc esi
        rol edx, 5
        xor edx, eax
%ifdef PATCH
.step:  add edx, strict dword 0
%else
        add edx, [step]
        mov [sum], edx
%endif
        dec ecx
        jnz .byte
        mov [sum], edx
        ret

%ifdef MIXED
        align 4
%else
        times PAGE - ($ - $$) db 0
%endif
sum:    dd 0
step:   dd 0
passes: dd 0
FLAT_SIZE equ $ - $$
stack_top equ $ + 256
chunk   equ stack_top
