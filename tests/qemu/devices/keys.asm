; Reports the BIOS's keys up to Enter, and then DOS's bytes up to the next Enter.
        org 100h
        mov dx, ready
        mov ah, 9
        int 21h
bios:   mov ah, 10h
        int 16h
        call report
        cmp al, 13
        jne bios
dos:    mov ah, 7
        int 21h
        out 0E9h, al
        cmp al, 13
        jne dos
        ret

ready:  db 1Bh, "[2J", 0C9h, "ready$"
%include "devices/report.inc"
