; A terminal on COM1 at 300 baud, which receives by IRQ4 and so needs the modem.
; Keys are sent, and what comes is shown and copied to the debug port.

%include "guest.inc"

main:   HOOK 0x0C, receive
        mov ax, 0x005A                  ; 300 baud, seven bits, even parity
        xor dx, dx
        int 0x14
        mov dx, 0x3F9
        SEND dx, 1
        SEND 0x21, 0xEE
.key:   mov ah, 0
        int 0x16
        mov ah, 1
        xor dx, dx
        int 0x14
        jmp .key

receive:
        push ax
        push dx
        mov dx, 0x3F8
        in al, dx
        out 0xE9, al
        mov ah, 0x0E
        int 0x10
        SEND 0x20, 0x20
        pop dx
        pop ax
        iret

        END_GUEST
