; Has the BIOS's video call print through DOS, which prints through the BIOS, without end.
        cpu 8086
        org 0x100

        mov ax, 0x2510
        mov dx, video
        int 0x21
video:  mov ah, 0x02
        mov dl, '.'
        int 0x21
        iret
