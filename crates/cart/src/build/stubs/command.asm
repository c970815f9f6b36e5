; Starts code that runs in ROM as a DOS command, and gives it something to return to.
; It runs at any offset.

        cpu 8086
%include "call_program.inc"

        call_program
        mov ax, 0x4C00
        int 0x21
