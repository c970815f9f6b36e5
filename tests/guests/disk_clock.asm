; Reads 20 tracks, then prints how many ticks the BIOS clock counted meanwhile.

%include "guest.inc"

main:   DISKETTE 0x0000, 0, 0
        mov word [TICKS], 0
        mov bp, 0x0001
.track: DISKETTE 0x0209, bp, 0
        EXPECT ah, 0
        add bp, 0x0100
        cmp bp, 20 << 8
        jb .track
        mov ax, [TICKS]
        call print_decimal
        mov al, 0
        jmp exit

        END_GUEST
