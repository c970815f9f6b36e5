; Jumps to offset 0 of the segment that is CX paragraphs above CS. It runs at any offset.

        cpu 8086

        mov ax, cs
        add ax, cx
        push ax
        xor ax, ax
        push ax
        retf
