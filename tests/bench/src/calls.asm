; Times DOS calls from inside the guest, and checks what they return. SCALE comes from the runner;
; with 0, only the boot is timed. A byte on the debug port says that the program has started.
; It writes REPORT.TXT, a line "name count cycles" (hex) for each row, once all timing is over.
; If a call fails or its data is wrong, it ends with code 1 and its last line names that row.

        org 100h

FILES   equ 200 * SCALE
BLOCKS  equ 128 * SCALE
BLOCK   equ 8000h

; row NAME, COUNT, BEFORE, EACH, AFTER: EACH runs with BP counting down, and AFTER is timed too.
%macro row 5
        dw %2, %3, %4, %5
        db %1, 0
%endmacro

%macro dos 1
        mov ax, %1
        int 21h
        jc failed
%endmacro

%macro expect 2
        cmp %1, %2
        jne failed
%endmacro

main:   rdtsc                           ; the counter started with the machine
        out 0E9h, al
        cld
        mov di, variables               ; under QEMU, a page stays slow to write while any code
        mov cx, (variables_end - variables) / 2 ; that once ran there is still in it
        xchg ax, bx
        xor ax, ax
        rep stosw
        xchg ax, bx
        mov sp, variables_end
        mov word [report_end], report
        mov si, boot
        mov bp, 1
        call record
        mov ax, [2]
        mov bx, cs
        sub ax, bx
        movzx eax, ax
        shl eax, 4
        xor edx, edx
        mov si, memory
        call record
        mov bx, 1000h
        dos 4A00h

%if SCALE
        mov si, rows
.next:  mov [current], si
        call [si + 2]
        rdtsc
        push edx
        push eax
        mov si, [current]
        mov bp, [si]
        mov ax, [si + 4]
        mov [each], ax
.again: call [each]
        dec bp
        jnz .again
        mov si, [current]
        call [si + 6]
        rdtsc
        pop ecx
        sub eax, ecx
        pop ecx
        sbb edx, ecx
        mov si, [current]
        mov bp, [si]
        add si, 8
        call record
        cmp si, rows_end
        jb .next
%endif
        mov bp, 4C00h
        jmp finish

failed: mov si, [current]
        add si, 8
        call record
        mov bp, 4C01h
finish: mov ah, 3Ch
        xor cx, cx
        mov dx, report_name
        int 21h
        mov bx, ax
        mov ah, 40h
        mov dx, report
        mov cx, [report_end]
        sub cx, dx
        int 21h
        mov ah, 3Eh
        int 21h
        mov ax, bp
        int 21h

; Adds the name at SI, BP and EDX:EAX to the report. Leaves SI past the name.
record: push eax
        push ds
        pop es
        mov di, [report_end]
.name:  lodsb
        stosb
        test al, al
        jnz .name
        mov byte [di - 1], ' '
        movzx ebx, bp
        call .hex
        mov al, ' '
        stosb
        mov ebx, edx
        call .hex
        pop ebx
        call .hex
        mov al, 10
        stosb
        mov [report_end], di
        ret
.hex:   mov cx, 8
.digit: rol ebx, 4
        push bx
        and bx, 15
        mov al, [digits + bx]
        stosb
        pop bx
        loop .digit
nothing:
        ret

version:
        mov ah, 30h
        int 21h
        ret
time:   mov ah, 2Ch
        int 21h
        ret
allocate:
        mov bx, 16
        dos 4800h
        mov es, ax
        dos 4900h
        ret

; transfers BYTES: makes routines that write and read so many, each piece starting with BP.
%macro transfers 1
create_%1:
        mov dx, name_%1
        jmp create
open_%1:
        mov dx, name_%1
        jmp open
write_%1:
        mov cx, %1
        jmp write
read_%1:
        mov cx, %1
        mov di, bp
        jmp read
name_%1: db %str(%1), ".DAT", 0
%endmacro
        transfers 1
        transfers 512
        transfers 32768

create: xor cx, cx
        dos 3C00h
        mov [handle], ax
        ret
open:   dos 3D00h
        mov [handle], ax
        ret
close:  mov bx, [handle]
        dos 3E00h
        ret
write:  mov [buffer], bp
.as_is: mov bx, [handle]
        mov dx, buffer
        dos 4000h
        expect ax, cx
        ret
read:   mov bx, [handle]                ; DI is what the piece should start with
        mov dx, buffer
        dos 3F00h
        expect ax, cx
        mov ax, di
        expect [buffer], al
        ret

seek_read:
        imul ax, bp, 101                ; visits the blocks out of order
        xor dx, dx
        mov di, BLOCKS
        div di
        sub di, dx
        mov cx, dx
        xor dx, dx
        shr cx, 1
        rcr dx, 1
        mov bx, [handle]
        dos 4200h
        mov cx, 128
        jmp read

name_by_number:                         ; DX = the path of file BP
        mov dword [path], "DIR\"
        mov dword [path + 7], ".X"
%assign digit 0
%rep 3
        mov bx, bp
        shr bx, 4 * digit
        and bx, 15
        mov al, [digits + bx]
        mov [path + 6 - digit], al
%assign digit digit + 1
%endrep
        mov dx, path
        ret
make_directory:
        mov dx, directory
        dos 3900h
        ret
create_one:
        call name_by_number
        call create
        mov cx, 100
        call write
        jmp close
open_one:
        call name_by_number
        call open
        jmp close
delete_one:
        call name_by_number
        dos 4100h
        ret
list:   mov dx, pattern
        xor cx, cx
        xor di, di
        mov ah, 4Eh
.next:  int 21h
        mov ah, 4Fh
        inc di
        jnc .next
        expect di, FILES + 1
        ret

make_child:
        mov dx, child
        call create
        mov word [buffer], 20CDh        ; INT 20h
        mov cx, 20000
        call write.as_is
        mov word [parameters + 2], empty_tail
        mov byte [parameters + 6], 5Ch
        mov byte [parameters + 10], 6Ch
        mov [parameters + 4], cs
        mov [parameters + 8], cs
        mov [parameters + 12], cs
        jmp close
exec:   push bp
        push ds
        pop es
        mov bx, parameters
        mov dx, child
        dos 4B00h
        pop bp
        ret
print:  mov ah, 9
        mov dx, line
        int 21h
        ret

rows:   row "version", 4000 * SCALE, nothing, version, nothing
        row "get_time", 2000 * SCALE, nothing, time, nothing
        row "alloc_free", 2000 * SCALE, nothing, allocate, nothing
        row "write_1", 4000 * SCALE, create_1, write_1, close
        row "read_1", 4000 * SCALE, open_1, read_1, close
        row "write_512", 1000 * SCALE, create_512, write_512, close
        row "read_512", 1000 * SCALE, open_512, read_512, close
        row "write_32k", BLOCKS, create_32768, write_32768, close
        row "read_32k", BLOCKS, open_32768, read_32768, nothing
        row "seek_read", 300, nothing, seek_read, close
        row "create", FILES, make_directory, create_one, nothing
        row "open", FILES, nothing, open_one, nothing
        row "list_all", 5, nothing, list, nothing
        row "delete", FILES, nothing, delete_one, nothing
        row "exec", 50, make_child, exec, nothing
        row "print_line", 100, nothing, print, nothing
rows_end:

boot:        db "boot", 0
memory:      db "free_bytes", 0
report_name: db "REPORT.TXT", 0
directory:   db "DIR", 0
pattern:     db "DIR\*.X", 0
child:       db "CHILD.COM", 0
empty_tail:  db 0, 13
digits:      db "0123456789ABCDEF"
line:        times 63 db "x"
             db 13, 10, "$"

        absolute 2000h                  ; a page or more past the code
variables:
current:    resw 1
each:       resw 1
handle:     resw 1
report_end: resw 1
parameters: resb 14
path:       resb 16
report:     resb 1024
buffer:     resb BLOCK
            resb 1024                   ; the stack
variables_end:
