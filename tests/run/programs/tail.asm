; Prints its command tail.
        org 100h
        mov ah, 40h
        mov bx, 1
        movzx cx, byte [80h]
        mov dx, 81h
        int 21h
        ret
