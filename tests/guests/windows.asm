; The last 64 bytes of a system ROM: prints the first byte of each cartridge window.

        cpu 8086
        org 0

start:  mov bx, 0xD000
.next:  mov ds, bx
        mov al, [0]
        out 0xE9, al
        add bh, 8
        jnc .next
        mov al, 0
        out 0xE8, al
        hlt

        times 48 - ($ - $$) db 0xFF
        jmp 0xFFFC:start
        times 64 - ($ - $$) db 0xFF
