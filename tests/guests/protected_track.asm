; Reads the odd sectors that its test puts on cylinder 0, as a copy protection would.

%include "guest.inc"

main:   DISKETTE 0x0000, 0, 0
        DISKETTE 0x0201, 0x0001, 0
        EXPECT ah, 0
        EXPECT byte [BUFFER + 511], 0x11
        DISKETTE 0x0201, 0x0002, 0
        EXPECT ah, 0x10                 ; a bad CRC, though the data arrives
        EXPECT byte [BUFFER], 0x22
        DISKETTE 0x0201, 0x0003, 0
        mov al, [0x444]
        and al, 0x40                    ; ST2: a deleted-data mark was met
        EXPECT al, 0x40
        DISKETTE 0x0201, 0x00C1, 0
        EXPECT ah, 0x04                 ; its ID has another cylinder
        jmp pass

        END_GUEST
