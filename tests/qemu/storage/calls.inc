; The start of a .COM program that reports to the debug port, and macros for its body.
; One file is open at a time. A call that fails prints "error" and its code.
        org 100h
        jmp body

%include "devices/report.inc"

buffer  equ 8000h
IGNORE  equ 0
RETRY   equ 1
ABORT   equ 2
FAIL    equ 3

%macro string 2                         ; register, text
        jmp %%over
%%text: db %2, 0
%%over: mov %1, %%text
%endmacro

%macro say 1
        string si, %1
        call print
%endmacro

%macro dos 1
        mov ax, %1
        call int21
%endmacro

%macro open 1-2 3D02h
        string dx, %1
        xor cx, cx
        dos %2
        mov [handle], ax
%endmacro

%macro create 1
        open %1, 3C00h
%endmacro

%macro on_file 1
        mov bx, [handle]
        dos %1
%endmacro

%macro close 0
        on_file 3E00h
%endmacro

%macro write 1
        string dx, %1
%strlen %%length %1
        mov cx, %%length
        on_file 4000h
%endmacro

; Prints the first four bytes of the file, and goes back to its start.
%macro peek 0
        call rewind
        mov dx, buffer
        mov cx, 4
        on_file 3F00h
        jc %%none
        call show
%%none: call rewind
%endmacro

; Catches INT 24h, prints its AX and DI, and gives these answers in turn. The last one stays.
%macro answer 1+
        jmp %%over
%%list: db %1, 0FFh
%%over: mov word [answers], %%list
        mov dx, critical
        dos 2524h
%endmacro

; The answer that waits for a key, and then retries.
ASK     equ 4

handle: dw 0
answers: dw 0

int21:  clc
        int 21h
        jnc .done
        push ax
        say "error "
        pop ax
        call report
        stc
.done:  ret

rewind: xor cx, cx
        xor dx, dx
        on_file 4200h
        ret

show:   mov si, buffer
        mov cx, 4
        mov dx, 0E9h
        rep outsb
        say " "
        ret

; Prints the string at CS:SI.
print:  cs lodsb
        or al, al
        jz .done
        out 0E9h, al
        jmp print
.done:  ret

ask:    say "? "
        mov ah, 0
        int 16h
        ret

critical:
        push si
        call report
        mov ax, di
        mov ah, 0
        call report
        mov si, [cs:answers]
        cs lodsb
        cmp byte [cs:si], 0FFh
        je .last
        mov [cs:answers], si
.last:  cmp al, ASK
        jne .done
        call ask
        mov al, RETRY
.done:  pop si
        iret

body:
