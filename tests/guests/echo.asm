; Prints each key, and shows it on the screen.

%include "guest.inc"

%include "echo.inc"

main:   call echo_key
        mov ah, 0x0E
        mov bx, 7
        int 0x10
        jmp main

        END_GUEST
