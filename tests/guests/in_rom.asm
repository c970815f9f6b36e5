; A bare program for `cart build`: checks how it is started, and says "ok" on the debug port.

        cpu 8086
        org 0x100

start:  pushf
        pop ax
        and ax, 0x0600                  ; interrupts on, direction up
        xor ax, 0x0200
        mov bx, es
        or ax, bx
        mov bx, ss
        or ax, bx
        cmp sp, 0x3FFC
        jne .exit
        test ax, ax
        jnz .exit
        mov si, message
.letter:
        lodsb
        test al, al
        jz .good
        out 0xE9, al
        jmp .letter
.exit:  mov al, 1
.good:  out 0xE8, al
        retf

message:
        db "ok", 10, 0
