; Prints a byte from COM1, and reports the critical error that each of two absent ports raises.
        org 100h
        mov ax, 2524h
        mov dx, failed
        int 21h
        mov dl, '?'
        mov ah, 4
        int 21h
        mov ah, 3
        int 21h
        mov dl, al
        mov ah, 5
        int 21h
        mov dx, com4
        call write
        mov dx, lpt3
write:  mov ax, 3D01h
        int 21h
        mov bx, ax
        mov cx, 1
        mov ah, 40h
        int 21h
        ret

failed: mov ax, di
        mov ah, 0
        call report
        mov al, 3
        iret

com4:   db "COM4", 0
lpt3:   db "LPT3", 0
%include "devices/report.inc"
