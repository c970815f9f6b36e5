; A key struck while NMI is masked shows in port C, and interrupts when NMI is unmasked.

%include "guest.inc"

COUNT   equ VARIABLES

main:   SEND NMI_PORT, 0x00
        in al, NMI_PORT
        mov byte [COUNT], 0
        HOOK 0x02, count_nmi
.poll:  in al, PORT_C
        test al, 1
        jz .poll
        SLEEP_TICKS 6
        EXPECT byte [COUNT], 0
        SEND NMI_PORT, 0x80
        SLEEP_TICKS 1
        EXPECT byte [COUNT], 1
        in al, NMI_PORT
        in al, PORT_C
        test al, 1
        REQUIRE z
        jmp pass

count_nmi:
        inc byte [COUNT]
        iret

        END_GUEST
