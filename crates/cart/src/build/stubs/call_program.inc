; Calls offset BX of the segment that is CX paragraphs above CS, so that both a near and a far
; return arrive at whatever follows this code. With an argument, that register gets the segment.
%macro call_program 0-1
        jmp short %%locate
%%enter:
        pop bp
        mov ax, cs
        add ax, cx
%if %0
        mov %1, ax
%endif
%rep 4
        shl cx, 1
%endrep
        sub bp, cx
        push ax
        push bp
        push ax
        push bx
        retf
%%locate:
        call %%enter
%endmacro
