; Names the current drive's driver, then takes turns with INT 13h, 25h and 26h at the file
; MARK.TXT, which is in cluster 2. Each must see what the other wrote, with the file still open.
; Hard disks must have one volume each.
%include "storage/calls.inc"

%macro mark 1
        mov dword [buffer], %1
%endmacro

        open "MARK.TXT"
        peek
        mov dl, 0
        mov di, buffer
        dos 73F1h
        mov si, buffer
        call print
        say ": "
        call locate

        write "dos1"
        mov al, 02h
        call by_chs
        call show
        mark "chs!"
        mov al, 03h
        call by_chs
        peek

        write "dos2"
        call by_int25
        call show
        mark "i26!"
        call by_int26
        peek

        mov dl, [bios_drive]
        mov ah, 0
        int 13h
        test dl, dl
        jns .floppy
        write "dos3"
        mov al, 42h
        call by_lba
        call show
        mark "lba!"
        mov al, 43h
        call by_lba
        peek
.floppy:
        write "done"
        close
        say `\n`
        ret

; Finds the file's sector, for DOS and for the BIOS.
locate: mov ah, 19h
        int 21h
        mov [drive], al
        cmp al, 2
        jb .named
        add al, 80h - 2
.named: mov [bios_drive], al
        call by_int25                   ; the boot sector
        push ds
        mov ah, 1Fh
        int 21h
        movzx eax, word [bx + 0Bh]      ; the first sector of cluster 2
        pop ds
        mov [absolute_start], eax
        add eax, [buffer + 1Ch]         ; the hidden sectors
        mov [packet_start], eax
        ret

by_int25:
        call absolute_request
        int 25h
        jmp absolute_end
by_int26:
        call absolute_request
        int 26h
absolute_end:
        pop dx
        jmp judge

absolute_request:
        mov [absolute_segment], ds
        mov al, [drive]
        mov bx, absolute_start
        mov cx, 0FFFFh
        ret

; These two take the function in AL.
by_lba: mov ah, al
        mov al, 0
        mov [packet_segment], ds
        mov si, packet
        jmp int13

by_chs: push ax
        push es
        mov dl, [bios_drive]
        mov ah, 8
        int 13h
        pop es
        and cx, 3Fh
        movzx bx, dh
        inc bx
        mov ax, [packet_start]
        xor dx, dx
        div cx
        mov cl, dl
        inc cl
        xor dx, dx
        div bx
        mov ch, al
        mov dh, dl
        pop ax
        mov ah, al
        mov al, 1
        mov bx, buffer
int13:  mov dl, [bios_drive]
        int 13h
judge:  jc report
        ret

drive:          db 0
bios_drive:     db 0
absolute_start: dd 0
                dw 1, buffer
absolute_segment: dw 0
packet:         dw 16, 1, buffer
packet_segment: dw 0
packet_start:   dq 0
