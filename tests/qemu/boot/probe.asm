; Stands in for the kernel. It prints "whole", the drive and the volume's first sector on the debug
; port if it was entered as the kernel must be, with every byte in its place.
        bits 32
        org 0x110000
WORDS   equ 50000
FACTOR  equ 1664525

        times 7 dd 0
        dd start

start:  cmp eax, 'FER1'
        jne done
        mov esp, 0x200000
        pushfd
        test dword [esp], 0x200         ; interrupts are off
        jnz done
        mov byte [0x000600], 0          ; A20 is on
        mov byte [0x100600], 1
        cmp byte [0x000600], 0
        jne done

        mov esi, noise
        mov ebx, 1
.check: imul ebx, FACTOR
        inc ebx
        lodsd
        cmp eax, ebx
        jne done
        cmp esi, noise + 4 * WORDS
        jb .check

        mov esi, whole
.say:   lodsb
        out 0xE9, al
        cmp al, ' '
        jne .say
        call hex
        mov edx, ecx
        call hex
done:   out 0xF5, al
        hlt

hex:    mov bl, 8                       ; prints EDX and a space
.digit: rol edx, 4
        mov eax, edx
        and eax, 15
        mov al, [digits + eax]
        out 0xE9, al
        dec bl
        jnz .digit
        mov al, ' '
        out 0xE9, al
        ret

whole:  db 'whole '
digits: db '0123456789ABCDEF'
noise:
%assign value 1
%rep WORDS
%assign value (value * FACTOR + 1) & 0xFFFFFFFF
        dd value
%endrep
