; Reads a record of 300 bytes through INT 15h, and writes it again with each byte inverted.

%include "guest.inc"

LENGTH  equ 300

main:   mov ah, 2
        mov bx, BUFFER
        mov cx, LENGTH
        int 0x15
        REQUIRE nc
        EXPECT dx, LENGTH
        mov bx, LENGTH
.invert:
        not byte [BUFFER - 1 + bx]
        dec bx
        jnz .invert
        mov ah, 3
        mov bx, BUFFER
        mov cx, LENGTH
        int 0x15
        jmp pass

        END_GUEST
