; A frame has 200 display pulses and 19912 timer counts, and begins its retrace with IRQ5.

%include "guest.inc"

COUNT   equ VARIABLES

main:   cli
        mov dx, GATE_ARRAY
        call next_retrace
        call start_stopwatch
        AWAIT_STATUS RETRACE, z
        xor bx, bx
.blank: in al, dx
        test al, DISPLAYING | RETRACE
        jz .blank
        test al, RETRACE
        jnz .counted
        inc bx
        AWAIT_STATUS DISPLAYING, z
        jmp .blank
.counted:
        call read_stopwatch
        EXPECT_BETWEEN ax, 19912 - 40, 19912 + 40
        xchg ax, bx
        EXPECT ax, 200

        HOOK 0x0D, on_retrace
        SEND 0x21, 0xDF
        sti
        hlt                             ; takes the request that was already pending
        AWAIT_STATUS RETRACE, z
        mov byte [COUNT], 0
        mov cx, 10
.frame: hlt
        in al, dx
        test al, RETRACE
        REQUIRE nz
        loop .frame
        EXPECT byte [COUNT], 10
        jmp pass

next_retrace:
        AWAIT_STATUS RETRACE, z
        AWAIT_STATUS RETRACE, nz
        ret

on_retrace:
        push ax
        inc byte [COUNT]
        SEND 0x20, 0x20
        pop ax
        iret

        END_GUEST
