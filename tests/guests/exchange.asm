; Sends 64K through the serial port at 4800 baud, and meanwhile receives 64K by interrupt.
; Byte N is the sum of N's two bytes on the way out, and their exclusive OR on the way in.

%include "guest.inc"

RECEIVED        equ VARIABLES
HAS_ALL         equ VARIABLES + 2

main:   mov word [RECEIVED], 0
        mov byte [HAS_ALL], 0
        HOOK 0x0B, receive
        mov ax, 0x00C3                  ; 4800 baud, eight bits, no parity
        xor dx, dx
        int 0x14
        mov dx, 0x2F9
        SEND dx, 1
        SEND 0x21, 0xF6
        xor cx, cx
.send:  mov al, cl
        add al, ch
        mov ah, 1
        xor dx, dx
        int 0x14
        test ah, 0x80
        REQUIRE z
        inc cx
        jnz .send
.wait:  hlt
        cmp byte [HAS_ALL], 0
        je .wait
        jmp pass

receive:
        push ax
        push dx
        push ds
        xor ax, ax
        mov ds, ax
        mov dx, 0x2FD
        in al, dx
        and al, 0x1F
        EXPECT al, 1
        mov dl, 0xF8
        in al, dx
        xor al, [RECEIVED]
        EXPECT al, [RECEIVED + 1]
        add word [RECEIVED], 1
        adc byte [HAS_ALL], 0
        SEND 0x20, 0x20
        pop ds
        pop dx
        pop ax
        iret

        END_GUEST
