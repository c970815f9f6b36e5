; A boot sector that reads the diskette's last sector, prints the text in it, and ends the run.

        cpu 8086
        org 0x7C00

TEXT    equ 0x1000

        xor ax, ax
        mov ds, ax
        mov es, ax
        mov ax, 0x0201
        mov bx, TEXT
        mov cx, 39 << 8 | 9
        mov dx, 0x0100
        int 0x13
        mov al, ah
        jc .exit
        mov si, TEXT
.next:  lodsb
        test al, al
        jz .exit
        out 0xE9, al
        jmp .next
.exit:  out 0xE8, al
.idle:  hlt
        jmp .idle

        times 510 - ($ - $$) db 0
        db 0x55, 0xAA
