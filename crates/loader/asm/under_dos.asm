; The front end for a cartridge command. DOS has made a PSP, at ES, but loaded nothing.
; BX is the offset at which to start the program.

        cpu 8086
        org 0

%define UNDER_DOS

        call check_room
        jc .too_big
        mov ax, cs
        add ax, [cs:program + description.image]
        jmp copy_and_start

.too_big:
        push cs
        pop ds
        mov dx, .message
        mov ah, 0x09
        int 0x21
        mov ax, 0x4C08
        int 0x21
.message:
        db "Program too big to fit in memory", 13, 10, "$"

%include "start.inc"

program:
