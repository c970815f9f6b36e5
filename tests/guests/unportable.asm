; A bare program that breaks each of lint's rules, and then ends well.

        cpu 8086
        org 0x100

        mov cx, 3
.again: mov [cs:0x1000], al
        loop .again
        in al, 0xC0
        mov dx, 0x3D8
        out dx, al
        out 0x0A, al
        db 0x60, 0x00                   ; PUSHA to a 186, and JO to the next instruction here
        mov ax, 0x0009
        int 0x10
        mov dx, 0x3DA
        in al, dx
        mov al, 0                       ; mode control 1
        out dx, al
        mov al, 0x1B                    ; 320 dots of sixteen colours
        out dx, al
        mov al, 0
        out 0xE8, al
