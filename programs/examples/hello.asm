; HELLO: the smallest useful DOS program. It prints a line and ends.
;
;     nasm hello.asm -o hello.com
;
; A program calls DOS with INT 21h. AH says which function it wants.

        org     100h            ; a .COM file starts after its 256-byte PSP

        mov     ah, 09h         ; print the string at DS:DX, up to a "$"
        mov     dx, greeting
        int     21h

        mov     ax, 4C00h       ; end, with the exit code in AL
        int     21h

greeting db     "Hello from Ferrodos!", 13, 10, "$"
