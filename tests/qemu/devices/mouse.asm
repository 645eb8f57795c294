; Reports each mouse event and then the motion counters; after a key, tries the graphics cursor.
%macro mouse 1
        mov ax, %1
        int 33h
%endmacro
%macro show 1-*
%rep %0
        mov ax, %1
        call report
%rotate 1
%endrep
%endmacro

        org 100h
        mov ax, 3
        int 10h
        mouse 0
        push ax
        mouse 1
        mov cx, 7Fh
        mov dx, event
        mouse 0Ch
        pop ax
        call report
.wait:  mov bx, 1
        mouse 5
        test bx, bx
        jz .wait
        mouse 0Bh
        show cx, dx
        mov ah, 0
        int 16h

        mov ax, 12h
        int 10h
        mouse 21h
        mov ax, 0600h                   ; a red screen
        mov bh, 4
        xor cx, cx
        mov dx, 1D4Fh
        int 10h
        mov dx, 3CEh                    ; a drawing mode that the cursor must put back
        mov ax, 4208h
        out dx, ax
        mouse 1
        mov dx, 3CFh
        in al, dx
        mov ah, 1
        push ax
        mov cx, 321
        call pixel
        dec cx
        call pixel
        mov cx, 335
        call pixel
        mouse 2
        mov cx, 321
        call pixel
        pop ax
        call report
        mov ax, 3
        int 10h
        ret

pixel:  mov ax, 0D00h                   ; in column CX of the arrow's third row
        mov bh, 0
        mov dx, 242
        int 10h
        mov ah, 0
        jmp report

event:  show ax, bx, cx, dx
        retf

%include "devices/report.inc"
