; An option ROM that makes QEMU's forgiving PC as awkward as real ones. It always refuses a floppy
; read that runs past the last sector in INT 1Eh's table, which it sets to 9. The symbols add:
;
;   NO_LBA          INT 13h has no extensions
;   FLAKY           a read works only after two resets
;   GOOD_READS n    every read after the first n fails
;   LOW_KIB n       conventional memory has n KiB
;   A20_OFF         A20 starts off, and INT 15h cannot turn it on
;   FIXED_FLAGS n   POPF cannot set these flags, as on an older processor
;   NO_386          any 386 instruction prints "386" on the debug port
;
; The test appends the checksum.
        org 0
OLD_13  equ 0x60                        ; spare vectors
OLD_15  equ 0x61
RESETS  equ 0x4F0                       ; the BIOS's scratch bytes
READS   equ 0x4F2

%macro hook 2
        mov word [%1 * 4], %2
        mov [%1 * 4 + 2], cs
%endmacro

        db 0x55, 0xAA, 1
        jmp short install
        times 0x20 - ($ - $$) db 0
install:
        push ds
        push 0
        pop ds
        hook 0x19, boot
        pop ds
        retf

boot:   xor ax, ax                      ; loads the first sector of A:, or else of C:
        mov ds, ax
        mov es, ax
        xor dx, dx
.drive: mov ax, 0x0201
        mov bx, 0x7C00
        mov cx, 1
        int 0x13
        jnc .loaded
        mov dl, 0x80
        jmp .drive
.loaded:
        push dword [0x13 * 4]
        pop dword [OLD_13 * 4]
        push dword [0x15 * 4]
        pop dword [OLD_15 * 4]
        hook 0x1E, floppy_table
%ifdef LOW_KIB
        mov word [0x413], LOW_KIB
%endif
%ifdef A20_OFF
        hook 0x15, services
        in al, 0x92
        and al, ~3
        out 0x92, al
%endif
%ifdef FIXED_FLAGS
        hook 0x01, step
        push 0x0302                     ; single steps
%else
        hook 0x13, disk
        push 0x0202
%endif
        push 0
        push 0x7C00
        iret

floppy_table:
        db 0xAF, 2, 37, 2, 9, 0x1B, 0xFF, 0x6C, 0xF6, 15, 8

services:
        cmp ah, 0x24
        je refuse
        int OLD_15
        retf 2

disk:   push ds
        push 0
        pop ds
        call allow
        pop ds
        jc refuse
        int OLD_13
        sti
        retf 2
refuse: mov ah, 1
        stc
        sti
        retf 2

allow:  test ah, ah                     ; sets the carry flag to refuse the call
        jnz .other
        inc byte [RESETS]
.yes:   clc
        ret
.other:
%ifdef NO_LBA
        cmp ah, 0x41
        jae .no
%endif
        cmp ah, 0x42
        je .read
        cmp ah, 2
        jne .yes
        test dl, dl
        js .read
        cmp al, 1
        je .read
        pusha
        push ds
        add al, cl
        dec al
        lds si, [0x1E * 4]
        cmp [si + 4], al
        pop ds
        popa
        jb .no
.read:
%ifdef FLAKY
        cmp byte [RESETS], 2
        jb .no
        mov byte [RESETS], 0
%endif
%ifdef GOOD_READS
        inc word [READS]
        cmp word [READS], GOOD_READS
        ja .no
%endif
        jmp .yes
.no:    stc
        ret

step:                                   ; runs before each instruction
%ifdef FIXED_FLAGS
        pusha
        push ds
        mov bp, sp
        lds si, [bp + 18]
        mov ax, [si]
        cmp al, 0x9D                    ; POPF
        jne .wide
        and word [bp + 24], ~FIXED_FLAGS & 0xFFFF
.wide:  cmp ax, 0x9D66                  ; POPFD
        jne .checked
        and dword [bp + 24], ~FIXED_FLAGS & 0xFFFFFFFF
.checked:
%ifdef NO_386
        cmp al, 0x0F
        je .new
        and al, 0xFC
        cmp al, 0x64                    ; the prefixes 64h to 67h
        jne .old
.new:   mov al, '3'
        out 0xE9, al
        mov al, '8'
        out 0xE9, al
        mov al, '6'
        out 0xE9, al
.old:
%endif
        pop ds
        popa
%endif
        iret

        times 511 - ($ - $$) db 0
