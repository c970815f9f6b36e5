; The columns of the display, beside the equipment word's video bits (10 = 40 columns, 20 = 80).
%include "dos_show.inc"
        mov ah, 0Fh
        int 10h
        say 'equip: columns,mode='
        call hex
        int 11h
        and ax, 30h
        say ' video bits='
        call hex
        done
