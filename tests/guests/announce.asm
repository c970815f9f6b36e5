; A cartridge that prints the high byte of its segment at start-up and lets the machine go on.

        cpu 8086
        org 0

        db 0x55, 0xAA, 4
        mov ax, cs
        mov al, ah
        out 0xE9, al
        retf

        times 2048 - ($ - $$) db 0
