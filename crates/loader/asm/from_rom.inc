; How a cartridge that starts by itself begins. BX is the offset at which to start the program.

        cpu 8086
        org 0

%include "state.inc"

        xor ax, ax
        mov ss, ax
        mov sp, FIRST_STACK
        sti
        push bx
        mov ax, [cs:program + description.psp]
        call make_process
        pop bx
        mov ax, cs
        add ax, [cs:program + description.image]
        jmp copy_and_start

%include "start.inc"
%include "process.inc"
%include "services.inc"
%include "console.inc"
%include "clock.inc"
