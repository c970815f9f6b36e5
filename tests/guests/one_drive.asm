; Reading drive B: fails, and does not read A:.

%include "guest.inc"

main:   DISKETTE 0x0000, 0, 0
        mov byte [BUFFER], 0x99
        DISKETTE 0x0201, 0x0001, 1
        REQUIRE c
        EXPECT byte [BUFFER], 0x99
        DISKETTE 0x0000, 0, 0
        DISKETTE 0x0201, 0x0001, 0
        EXPECT ah, 0
        EXPECT byte [BUFFER], 0
        jmp pass

        END_GUEST
