; Writes sector 2 of cylinder 0 and formats cylinder 1. A failure's status is the exit code.

%include "guest.inc"

main:   DISKETTE 0x0000, 0, 0
        mov di, BUFFER
        mov cx, 512
        mov al, 0xA5
.byte:  stosb
        add al, 7
        loop .byte
        DISKETTE 0x0301, 0x0002, 0
        jc .refused

        mov di, BUFFER
        mov dx, 0x0201
.id:    mov ax, 1
        stosw
        mov ax, dx
        stosw
        inc dx
        cmp dl, 9
        jbe .id
        DISKETTE 0x0509, 0x0101, 0
        jnc pass
.refused:
        mov al, ah
        jmp exit

        END_GUEST
