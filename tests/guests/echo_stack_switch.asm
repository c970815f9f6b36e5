; Prints each key, and then spends a while with interrupts off and its stack in ROM, where an
; NMI would lose its way back.

%include "guest.inc"

%include "echo.inc"

main:   call echo_key
        cli
        mov ax, cs
        mov ss, ax
        mov cx, 20000
        loop $
        mov ss, cx
        sti
        jmp main

        END_GUEST
