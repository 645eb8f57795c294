; What surrounds the steps of a case. The macros `steps`, `strings` and `variables` come before it.

%define DEBUG_PORT 0xE9

        org 0x100
        mov bx, 0x1000                  ; keep 64 KiB
        mov ah, 0x4A
        int 0x21
        mov dx, dta
        mov ah, 0x1A
        int 0x21
        mov di, buf
        mov cx, buffers_end - buf
        mov al, 0xCC
        cld
        rep stosb
        mov [v_psp], cs
        steps
        mov ax, 0x4C00
        int 0x21

save:   pushf
        pop word [cs:saved.FLAGS]
        mov [cs:saved.AX], ax
        mov [cs:saved.BX], bx
        mov [cs:saved.CX], cx
        mov [cs:saved.DX], dx
        mov [cs:saved.SI], si
        mov [cs:saved.DI], di
        mov [cs:saved.BP], bp
        mov [cs:saved.DS], ds
        mov [cs:saved.ES], es
        push cs
        pop ds
        push cs
        pop es
        cld
        ret

emit:   fs lodsb                        ; CX bytes from FS:SI
        out DEBUG_PORT, al
        loop emit
        ret

        strings
        times 0x3F00 - ($ - $$) db 0

        absolute 0x4000
saved:
.AX:    resw 1
.BX:    resw 1
.CX:    resw 1
.DX:    resw 1
.SI:    resw 1
.DI:    resw 1
.BP:    resw 1
.DS:    resw 1
.ES:    resw 1
.FLAGS: resw 1
v_psp:  resw 1
        variables

        absolute 0x5000
buf:    resb 0x9000
dta:    resb 0x800
fcb:    resb 0x800
buffers_end:
