; The buttons are up, and a centred axis gives a pulse of 24.2 + 0.011 * 50000 us.

%include "guest.inc"

main:   cli
        mov dx, 0x201
        in al, dx
        EXPECT al, 0xF0
        call start_stopwatch
        out dx, al
        in al, dx
        EXPECT al, 0xFF
.pulse: in al, dx
        test al, 0x0F
        jnz .pulse
        call read_stopwatch
        EXPECT_BETWEEN ax, 685, 685 + 60
        jmp pass

        END_GUEST
