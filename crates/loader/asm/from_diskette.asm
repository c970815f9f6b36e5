; The front end of a self-booting diskette. The boot sector has read it to FIRST_PSP, with room
; for a PSP and the program's image right behind. BX is the offset at which to start the program.

        cpu 8086
        org 0

%include "state.inc"

        xor ax, ax
        mov ss, ax
        mov sp, FIRST_STACK
        sti
        mov ax, cs
        add ax, [cs:program + description.image]
        push ax
        push bx
        sub ax, PSP_PARAGRAPHS
        call make_process
        pop bx
        pop ax
        jmp copy_and_start              ; onto itself, which adds the zeros at its end

%include "start.inc"
%include "process.inc"
%include "services.inc"
%include "console.inc"
%include "clock.inc"

program:
