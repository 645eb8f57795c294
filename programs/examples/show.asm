; SHOW FILE: copies a file to standard output. It shows the command tail,
; reading a file, and errors.
;
;     nasm show.asm -o show.com
;
; A file function that fails sets the carry flag, with an error code in AX.

STDOUT  equ     1
STDERR  equ     2
TAIL    equ     80h             ; in the PSP: a length, then our parameters
CHUNK   equ     4096

        org     100h

        mov     bl, [TAIL]      ; DOS wants a name that ends with a zero
        mov     bh, 0
        mov     byte [TAIL + 1 + bx], 0
        mov     si, TAIL
blanks: inc     si
        cmp     byte [si], " "
        je      blanks

        mov     ax, 3D00h       ; open the file named at DS:DX, for reading
        mov     dx, si
        int     21h
        jc      failed
        mov     bp, ax          ; its handle

copy:   mov     ah, 3Fh         ; read up to CX bytes from handle BX to DS:DX
        mov     bx, bp
        mov     cx, CHUNK
        mov     dx, buffer
        int     21h
        jc      failed
        mov     cx, ax          ; how many it read: none at the file's end
        jcxz    done
        mov     ah, 40h         ; write CX bytes at DS:DX to handle BX
        mov     bx, STDOUT
        int     21h
        jc      failed
        jmp     copy

done:   mov     ah, 3Eh         ; close handle BX
        int     21h
        mov     ax, 4C00h       ; end, with the exit code in AL
        int     21h

failed: push    ax
        mov     ah, 40h
        mov     bx, STDERR      ; the screen, even if output is redirected
        mov     cx, message.end - message
        mov     dx, message
        int     21h
        pop     ax              ; DOS's error code becomes the ERRORLEVEL
        mov     ah, 4Ch
        int     21h

message db      "Cannot show that file. Try: SHOW SHOW.ASM", 13, 10
.end:

        section .bss            ; takes no room in the file
buffer  resb    CHUNK
