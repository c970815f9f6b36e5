; Takes keys straight from the BIOS's queue, never calling INT 16h.

%include "guest.inc"

QUEUE_HEAD      equ 0x041A
QUEUE_TAIL      equ 0x041C

main:   mov bx, [QUEUE_HEAD]
        mov dx, [QUEUE_TAIL]
        cmp bx, dx
        je main
        mov al, [0x0400 + bx]
        mov [QUEUE_HEAD], dx
        out 0xE9, al
        jmp main

        END_GUEST
