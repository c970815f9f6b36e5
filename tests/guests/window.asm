; B8000 is a 16K window, repeated at BC000, on whichever page of RAM port 3DFh selects.

%include "guest.inc"

main:   mov ax, 0xB800
        mov es, ax
        mov dx, 0x3DF
        mov bx, 0x0400                  ; page 1's segment
        mov al, 1 << 3 | 7
.page:  out dx, al
        mov ds, bx
        mov [es:0x3FFE], bx
        EXPECT [0x3FFE], bx
        mov [0x0100], ax
        EXPECT [es:0x0100], ax
        EXPECT [es:0x4100], ax
        add al, 1 << 3
        add bh, 4
        cmp bh, 0x20
        jb .page
        jmp pass

        END_GUEST
