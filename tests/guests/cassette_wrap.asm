; The cassette input follows timer 2 while the motor is off, and not while it is on.

%include "guest.inc"

CASSETTE_AND_TIMER equ 0x30

%macro EXPECT_PINS 1.nolist
        in al, PORT_C
        and al, CASSETTE_AND_TIMER
        EXPECT al, %1
%endmacro

main:   SEND 0x43, 0xB0                 ; low until its count ends
        EXPECT_PINS 0x00
        SEND 0x42, 10
        SEND 0x42, 0
        SLEEP_TICKS 2
        EXPECT_PINS 0x30
        mov ah, 0
        int 0x15
        EXPECT_PINS 0x20
        jmp pass

        END_GUEST
