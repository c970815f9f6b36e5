; Starts code that runs in ROM, from INT 18h. It runs at any offset.

        cpu 8086
%include "call_program.inc"

STACK_TOP       equ 0x4000              ; the one 16K page that is never used for video

        xor ax, ax
        mov es, ax
        mov ss, ax
        mov sp, STACK_TOP
        cld
        sti
        call_program ds
.rest:  sti
        hlt
        jmp .rest
