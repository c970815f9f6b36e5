; Shorthand used throughout.

; Changes AL.
%macro WRITE_PORT 2
        mov al, %2
        out %1, al
%endmacro

; INT 13h reads its arguments from the stack in this order.
%macro SAVE_REGISTERS 0
        push ax
        push bx
        push cx
        push dx
        push si
        push di
        push bp
        push ds
        push es
%endmacro

%macro RESTORE_REGISTERS 0
        pop es
        pop ds
        pop bp
        pop di
        pop si
        pop dx
        pop cx
        pop bx
        pop ax
%endmacro
