; An IPL cartridge's init: points INT 18h at whatever follows this code. It runs at any offset.

        cpu 8086

        jmp short .locate
.hook:  xor ax, ax
        mov ds, ax
        pop word [0x18 * 4]
        mov [0x18 * 4 + 2], cs
        retf
.locate:
        call .hook
