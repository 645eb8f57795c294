; Copies standard input to standard output, and then says "end" on standard error.
        org 100h
again:  mov ah, 3Fh
        xor bx, bx
        mov cx, 5000
        mov dx, buffer
        int 21h
        xchg cx, ax
        jcxz done
        mov ah, 40h
        inc bx
        int 21h
        jmp again
done:   mov ah, 40h
        mov bx, 2
        mov cx, 3
        mov dx, last
        int 21h
        ret
last:   db "end"
buffer:
