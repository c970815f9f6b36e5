; Prints the K that hold data, the BIOS's two sizes, port C bit 3, and what mode 9 becomes.

%include "guest.inc"

%macro REPORT 1
        PRINT %1
        call print_decimal
%endmacro

main:   mov bx, 0x0400
.block: mov es, bx
        mov word [VARIABLES], 0
        mov [es:VARIABLES], bx
        cmp [es:VARIABLES], bx
        jne .top
        cmp [VARIABLES], bx
        je .mirror
        add bh, 4
        cmp bh, 0xB8
        jb .block
        jmp .top
.mirror:
        PRINT "mirrored "
.top:   mov ax, bx
        mov cl, 6
        shr ax, cl
        REPORT "ram="
        int 0x12
        REPORT " usable="
        mov ax, [0x415]
        REPORT " true="
        in al, PORT_C
        and ax, 0x08
        REPORT " pc3="
        mov ax, 0x0009
        int 0x10
        mov ah, 0x0F
        int 0x10
        cbw
        REPORT " mode="
        mov al, 0
        jmp exit

        END_GUEST
