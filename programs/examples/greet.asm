; GREET: asks for your name and greets you. It shows line input and writing to
; a handle.
;
;     nasm greet.asm -o greet.com

STDOUT  equ     1
LONGEST equ     40

        org     100h

        mov     ah, 09h         ; print the string at DS:DX, up to a "$"
        mov     dx, question
        int     21h

        mov     ah, 0Ah         ; read a line into the buffer at DS:DX
        mov     dx, buffer
        int     21h

        mov     ah, 09h
        mov     dx, greeting
        int     21h

        mov     ah, 40h         ; write CX bytes at DS:DX to handle BX. Unlike
        mov     bx, STDOUT      ; function 09h, this can print a dollar sign.
        mov     cl, [length]
        mov     ch, 0
        jcxz    finish          ; writing no bytes would truncate a file
        mov     dx, name
        int     21h

finish: mov     ah, 09h
        mov     dx, ending
        int     21h

        mov     ax, 4C00h       ; end, with the exit code in AL
        int     21h

question db     "What is your name? $"
greeting db     13, 10, "Hello, $"
ending  db      "!", 13, 10, "$"

buffer  db      LONGEST + 1     ; room for the line and its carriage return
length  db      0               ; DOS puts the line's length here
name    times LONGEST + 1 db 0
