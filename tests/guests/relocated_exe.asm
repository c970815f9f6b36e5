; An .exe with its own stack, two relocations, and an entry point that is not its first byte.

        cpu 8086

STACK_SIZE      equ 0x200

%define segment_of(label) (((label) - image) / 16)

        db "MZ"
        dw (end - $$) % 512, (end - $$ + 511) / 512
        dw 2, (image - $$) / 16
        dw STACK_SIZE / 16, 0xFFFF
        dw segment_of(end), STACK_SIZE, 0
        dw start - code, segment_of(code)
        dw relocations - $$, 0
relocations:
        dw start.data - 2 - code, segment_of(code)
        dw start.stack - 2 - image, 0
        align 16, db 0

image:  db "ok", 10, "Relocated$"
        align 16, db 0

code:   hlt
start:  mov ax, segment_of(image)
.data:  mov ds, ax
        mov ax, segment_of(end)
.stack: mov bx, ss
        cmp ax, bx
        jne .exit
        cmp sp, STACK_SIZE
        jne .exit
        cmp word [es:0], 0x20CD
        jne .exit
        mov dx, 3
        mov ah, 0x09
        int 0x21
        xor si, si
        mov cx, 3
.letter:
        lodsb
        out 0xE9, al
        loop .letter
.exit:  mov ax, 0x4C00
        int 0x21
        align 16, db 0
end:
