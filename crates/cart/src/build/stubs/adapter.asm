; Runs code in ROM as the init itself, and returns to the BIOS's scan. It runs at any offset.

        cpu 8086
%include "call_program.inc"

        call_program ds
        mov bp, sp                      ; a near return leaves the program's segment behind
        mov ax, cs
        cmp ax, [bp]
        jne .done
        pop ax
.done:  retf
