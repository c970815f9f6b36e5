; Run with --ram 640K. Takes a small block and grows it, as a C heap does; then asks the BIOS how much RAM there is.
%include "dos_show.inc"
        mov sp, 1000h
        mov bx, 100h
        mov ah, 4Ah
        int 21h
        mov bx, 10h
        mov ah, 48h
        int 21h
        mov es, ax
        say 'heap: CS='
        mov ax, cs
        call hex
        say ' block='
        mov ax, es
        call hex
        mov bx, 0FFFFh
        mov ah, 4Ah
        int 21h
        say ' grows to='
        mov ax, bx
        call hex
        say ' INT12='
        int 12h
        call hex
        done
