; The 8250 in loopback returns every byte, at its baud rate, and its modem outputs.

%include "guest.inc"

%macro UART 2
        mov dx, 0x2F8 + %1
        SEND dx, %2
%endmacro

main:   cli
        UART 3, 0x80
        UART 0, 23
        UART 1, 0
        UART 3, 0x03                    ; ten bits a byte
        UART 4, 0x13
        mov dl, 0xFE
        in al, dx
        and al, 0xF0
        EXPECT al, 0x30
        mov dl, 0xF8
        in al, dx
        mov bl, 0
.byte:  call start_stopwatch
        UART 0, bl
        mov dl, 0xFD
.poll:  in al, dx
        test al, 1
        jz .poll
        call read_stopwatch
        EXPECT_BETWEEN ax, 2200, 2800   ; 23 * 16 * 10 clocks of 1.79 MHz are 2453 counts
        mov dl, 0xF8
        in al, dx
        EXPECT al, bl
        inc bl
        jnz .byte
        jmp pass

        END_GUEST
