; How a self-booting diskette begins. The boot sector has read the front end, with room for a PSP
; and the program's image right behind. BX is the offset at which to start the program.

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
        cmp word [cs:program + description.pieces], 0
        je .start                       ; it is copied onto itself, which adds the zeros at its end

; A packed image first moves to the top of memory. No tail of it is more than a few bytes longer than
; what that stands for, so the room for a stack keeps the unpacking from overtaking it.
        push es
        mov bp, ax
        add ax, [cs:program + description.stored]
        mov dx, [memory_top]
.paragraph:
        dec ax
        dec dx
        mov ds, ax
        mov es, dx
        xor si, si
        xor di, di
        mov cx, 8
        rep movsw
        cmp ax, bp
        jne .paragraph
        pop es
        mov ax, dx
.start: jmp copy_and_start

%include "start.inc"
%include "process.inc"
%include "services.inc"
%include "console.inc"
%include "clock.inc"
