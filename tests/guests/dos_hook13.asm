; Counts the INT 13h calls that one INT 25h read of drive A makes.
%include "dos_show.inc"
        mov ax, 3513h
        int 21h
        mov [old], bx
        mov [old+2], es
        mov dx, spy
        mov ax, 2513h
        int 21h
        mov al, 0
        mov cx, 1
        xor dx, dx
        mov bx, 4000h
        int 25h
        popf
        lds dx, [old]
        mov ax, 2513h
        int 21h
        mov ax, [cs:calls]
        say 'hook13: calls='
        call hex
        done
spy:    inc word [cs:calls]
        jmp far [cs:old]
old:    dd 0
calls:  dw 0
