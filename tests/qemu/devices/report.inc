; Writes AX to the debug port as four hex digits and a blank. Keeps every register.
report: pusha
        mov dx, ax
        mov cx, 4
.digit: rol dx, 4
        mov al, dl
        and al, 0Fh
        cmp al, 10
        sbb al, 69h
        das
        out 0E9h, al
        loop .digit
        mov al, ' '
        out 0E9h, al
        popa
        ret
