; LIST: names the files in the current directory, and writes them to LIST.TXT
; as well. It shows searching a directory and making a file.
;
;     nasm list.asm -o list.com

STDOUT  equ     1
NAME    equ     30              ; where a search leaves a name and a zero

        org     100h

        mov     ah, 3Ch         ; make or empty the file named at DS:DX
        mov     cx, 0           ; with no special attributes
        mov     dx, report
        int     21h
        jc      finish
        mov     bp, ax          ; its handle

        mov     ah, 1Ah         ; searches put their results at DS:DX
        mov     dx, found
        int     21h

        mov     ah, 4Eh         ; find the first match of the pattern at DS:DX
        mov     cx, 0           ; plain files only; 10h would add directories
        mov     dx, pattern
search: int     21h
        jc      close           ; there are no more

        mov     di, found + NAME
        mov     dx, di
        mov     al, 0
        mov     cx, 13
        repne   scasb           ; leaves DI just past the zero
        mov     word [di - 1], 0A0Dh
        lea     cx, [di + 1]
        sub     cx, dx          ; the length of the name and its line end

        mov     ah, 40h         ; write CX bytes at DS:DX to handle BX
        mov     bx, STDOUT
        int     21h
        mov     ah, 40h
        mov     bx, bp
        int     21h
        jc      finish

        mov     ah, 4Fh         ; find the next name
        jmp     search

close:  mov     ah, 3Eh         ; close handle BX: the file is now on the disk
        mov     bx, bp
        int     21h
        jc      finish
        mov     al, 0
finish: mov     ah, 4Ch         ; end, with 0 or DOS's error code
        int     21h

report  db      "LIST.TXT", 0
pattern db      "*.*", 0

        section .bss            ; takes no room in the file
found   resb    43 + 1          ; one more than DOS needs, for the line feed
