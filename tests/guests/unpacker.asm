; Unpacks the cartridge at D000 to 0800:0003, four times over so that keys can interrupt it, and
; leaves SI and DI at VARIABLES.

%include "guest.inc"

main:   mov bp, 4
.again: mov ax, 0xD000
        mov ds, ax
        mov ax, 0x0800
        mov es, ax
        xor si, si
        mov di, 3
        std
        call unpack
        dec bp
        jnz .again
        mov ax, ds
        EXPECT ax, 0xD000
        mov [ss:VARIABLES], si
        mov [ss:VARIABLES + 2], di
        jmp pass

%include "../../crates/pack/asm/unpack.inc"

        END_GUEST
