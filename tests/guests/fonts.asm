; Graphics modes draw codes below 80h from INT 44h's table and the rest from INT 1Fh's.

%include "guest.inc"

main:   mov ax, 0x0006
        int 0x10
        HOOK 0x44, low_glyph - "A" * 8
        HOOK 0x1F, high_glyph
        mov bx, 1
        mov ax, 0x0E00 | "A"
        int 0x10
        mov ax, 0x0E80
        int 0x10
        mov ax, 0xB800
        mov es, ax
%assign row 0
%rep 8
        mov ax, [es:(row & 1) * 0x2000 + row / 2 * 80]
        EXPECT ax, 0x8101 + row * 0x0101
  %assign row row + 1
%endrep
        jmp pass

high_glyph:
        db 0x81, 0x82, 0x83, 0x84, 0x85, 0x86, 0x87, 0x88
        times "A" * 8 db 0
low_glyph:
        db 1, 2, 3, 4, 5, 6, 7, 8

        END_GUEST
