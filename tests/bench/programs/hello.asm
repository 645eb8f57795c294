; Does next to nothing, so its job is the cost of starting and stopping.

        org 100h
        mov ah, 9
        mov dx, greeting
        int 21h
        ret
greeting: db "Hello$"
