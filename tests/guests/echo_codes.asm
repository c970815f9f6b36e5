; Prints each scan code from its own INT 9 handler, never calling INT 16h. Esc ends the run.

%include "guest.inc"

main:   HOOK 0x09, scan_code
        jmp idle

scan_code:
        dec al
        jz exit
        inc al
        out 0xE9, al
        iret

        END_GUEST
