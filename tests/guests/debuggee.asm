; A bare program for the debugger, the trace and the profile. debuggee.map is its map.

        cpu 8086
        org 0x100

COUNTER equ 0x600

start:  cli
        push es
        pop ds
        mov cx, 3
        call descend
        mov word [COUNTER], 0x1234
        mov di, 0x700
        mov cx, 0x100
        rep stosb
        call idle
        int 0x11
        mov al, 'k'
        out 0xE9, al
        mov al, 0
        out 0xE8, al

descend:
        dec cx
        jz .bottom
        call descend
.bottom:
        ret

idle:   times 100 nop
.done:  ret
