; Formats a track with three 1K sectors of odd numbers, as copy protection does, and reads it.

%include "guest.inc"

main:   DISKETTE 0x0000, 0, 0
        HOOK 0x1E, parameters
        mov si, ids
        mov di, BUFFER
        mov cx, 6
        rep cs movsw
        DISKETTE 0x0503, 0x0201, 0
        EXPECT ah, 0
        mov word [BUFFER + 1022], 0x1234
        DISKETTE 0x0301, 0x02C1, 0
        EXPECT ah, 0
        DISKETTE 0x0201, 0x0211, 0
        EXPECT ah, 0
        EXPECT word [BUFFER + 1022], 0x6B6B
        DISKETTE 0x0201, 0x02C1, 0
        EXPECT ah, 0
        EXPECT word [BUFFER + 1022], 0x1234
        DISKETTE 0x0201, 0x0201, 0
        EXPECT ah, 4                    ; the old sector 1 is gone
        jmp pass

ids:    db 2, 0, 0x11, 3,  2, 0, 0xC1, 3,  2, 0, 0x07, 3
parameters:
        db 0xCF, 0x03, 0x25, 3, 3, 0x2A, 0xFF, 0x50, 0x6B, 0x19, 0x04

        END_GUEST
