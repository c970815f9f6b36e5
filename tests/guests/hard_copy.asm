; Shows the port tables and the equipment word, prints a line through INT 17h, and waits for Fn+P.

%include "guest.inc"

main:   mov si, 0x400
        mov cx, 9
.word:  lodsw
        call print_decimal
        PRINT " "
        loop .word
        mov si, text
.next:  cs lodsb
        test al, al
        jz idle
        mov ah, 0
        xor dx, dx
        int 0x17
        test ah, 0x29
        REQUIRE z
        mov ah, 0x0E
        int 0x10
        jmp .next

text:   db "Hard copy", 13, 10, 0

        END_GUEST
