; Shorthand used throughout.

; Changes AL.
%macro WRITE_PORT 2
        mov al, %2
        out %1, al
%endmacro

; What SAVE_REGISTERS leaves on the stack. INT 13h has names of its own for the same places.
struc saved
    .es:    resw 1
    .ds:    resw 1
    .bp:    resw 1
    .di:    resw 1
    .si:    resw 1
    .dx:    resw 1
    .cx:    resw 1
    .bx:    resw 1
    .ax:
    .al:    resb 1
    .ah:    resb 1
endstruc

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
