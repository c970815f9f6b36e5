; With bit 5 of port A0h set, timer 1 counts timer 0's periods.

%include "guest.inc"

main:   SEND NMI_PORT, 0x20
        SEND 0x43, 0x74
        SEND 0x41, 0
        out 0x41, al
        SLEEP_TICKS 3
        call read_timer_1
        xchg bx, ax
        SLEEP_TICKS 10
        call read_timer_1
        xchg bx, ax
        sub ax, bx
        EXPECT ax, 10
        jmp pass

read_timer_1:
        SEND 0x43, 0x40
        in al, 0x41
        mov ah, al
        in al, 0x41
        xchg al, ah
        ret

        END_GUEST
