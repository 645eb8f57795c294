; Takes a block. Then, for every handle number: moves rubbish into it, unlocks it, shrinks it and
; frees it. Reports how many it freed, and fills whatever is free with rubbish.
        org 100h
        mov ax, 4310h
        int 2Fh
        mov [driver], bx
        mov [driver+2], es
        mov ah, 09h
        mov dx, 64
        call far [driver]
        xor bp, bp
        mov dx, 300
sweep:  call spoil
        mov ah, 0Dh
        call far [driver]
        mov ah, 0Fh
        mov bx, 1
        call far [driver]
        mov ah, 0Ah
        call far [driver]
        add bp, ax
        dec dx
        jnz sweep
        mov ax, bp
        call report
        mov ah, 09h
        mov dx, 1024
        call far [driver]
        call spoil
        mov ah, 0Ah
        call far [driver]
        ret

; Overwrites the block of handle DX, for as long as moves succeed.
spoil:  mov [handle], dx
        and dword [place], 0
.again: mov si, request
        mov ah, 0Bh
        call far [driver]
        add dword [place], 4096
        test ax, ax
        jnz .again
        ret

%include "devices/report.inc"

driver: dd 0
request: dd 4096
        dw 0
        dd 0F0000000h
handle: dw 0
place:  dd 0
