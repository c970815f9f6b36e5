; Changes the sector size in the diskette parameter table, in place, and reads it back.
%include "dos_show.inc"
        xor ax, ax
        mov es, ax
        les di, [es:1Eh*4]
        say 'dpt: at='
        mov ax, es
        call hex
        say ':'
        mov ax, di
        call hex
        mov bl, [es:di+3]
        mov byte [es:di+3], 3
        mov al, [es:di+3]
        mov [es:di+3], bl
        cbw
        say ' wrote 0003, read='
        call hex
        done
