; Prints what CONFIG.SYS sets: the break flag, the switch character, and how many files can be opened.
%include "dos_show.inc"
        mov ax, 3300h
        int 21h
        mov ah, dl
        push ax
        mov ax, 3700h
        int 21h
        pop ax
        mov al, dl
        say 'break,switch='
        call hex
        mov si, -1
open:   inc si
        mov ax, 3D00h
        mov dx, name
        int 21h
        jnc open
        say ' files='
        mov ax, si
        call hex
        done
name:   db "CONFIG.SYS", 0
