; Every frame, makes colour 0 blue for lines 0 to 119 and red from line 120.

%include "guest.inc"

%macro SET_COLOUR_0 1
        SEND dx, 0x10
        SEND dx, %1
        SEND dx, 0
%endmacro

main:   mov ax, 0x0008
        int 0x10
        cli
        mov dx, GATE_ARRAY
.frame: AWAIT_STATUS RETRACE, nz
        SET_COLOUR_0 1
        mov cx, 120
.line:  AWAIT_STATUS DISPLAYING, nz
        AWAIT_STATUS DISPLAYING, z
        loop .line
        SET_COLOUR_0 4
        jmp .frame

        END_GUEST
