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

; INT 14h and 17h. Takes a list of ports, and ends as find_port does.
%macro BEGIN_PORT_SERVICE 1
        sti
        push bx
        push cx
        push dx
        push si
        push di
        push ds
        mov ds, [cs:bios_data_segment]
        mov bx, %1
        call find_port
%endmacro

%macro END_PORT_SERVICE 0
        pop ds
        pop di
        pop si
        pop dx
        pop cx
        pop bx
        iret
%endmacro
