; In PC DOS the shell owns the INT 24h handler, so a prefix's saved handler (14h) is in the segment of its parent (16h).
%include "dos_show.inc"
        say 'parent: parent='
        mov ax, [16h]
        call hex
        say ' handler segment='
        mov ax, [14h]
        call hex
        done
