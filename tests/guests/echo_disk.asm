; Reads a whole track, deaf to the keyboard, before each key.

%include "guest.inc"

%include "echo.inc"

main:   DISKETTE 0x0000, 0, 0
.next:  mov ah, 1
        int 0x16
        DISKETTE 0x0209, 0x0001, 0
        EXPECT ah, 0
        call echo_key
        jmp .next

        END_GUEST
