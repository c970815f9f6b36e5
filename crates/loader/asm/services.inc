; INT 21h without DOS: the functions that are the same with a drive as without.
;
; A service gets the caller's AX, BX, CX and DX, with DS = 0 and ES:DI = the caller's DS:DX.
; It gives results by writing to the frame at BP.

INVALID_FUNCTION        equ 1
FILE_NOT_FOUND          equ 2
PATH_NOT_FOUND          equ 3
ACCESS_DENIED           equ 5
INVALID_HANDLE          equ 6
NO_MEMORY               equ 8
NO_MORE_FILES           equ 18

; A row of the table that `dos_call` searches. The builder reads these lines for its warnings.
%macro service 2
        [section .services]
        db %1
        dw %2
        __?SECT?__
%endmacro

; The same for a function that would write to the drive.
%define refusal service

        section .services align=1
services:
        section .text

        service 0x02, write_character
        service 0x06, direct_console
        service 0x0B, input_status
        service 0x01, read_and_echo
        service 0x07, read_character
        service 0x08, read_character
        service 0x09, write_string
        service 0x0A, read_line
        service 0x0C, flush_and_read
        service 0x0D, no_result
        service 0x19, give_zero
        service 0x1A, set_transfer_area
        service 0x25, set_vector
        service 0x2A, get_date
        service 0x2B, set_date
        service 0x2C, get_time
        service 0x2D, set_time
        service 0x2F, get_transfer_area
        service 0x30, get_version
        service 0x33, break_setting
        service 0x35, get_vector
        service 0x51, get_psp
        service 0x62, get_psp

; The table ends where the builder's description of the program begins.
%macro END_OF_LOADER 0
        section .services
program:
%endmacro

dos_call:
        sti
        cld
        push bp
        push ax
        push bx
        push cx
        push dx
        push si
        push di
        push ds
        push es
        mov bp, sp
        push ds
        pop es
        mov di, dx
        xor si, si
        mov ds, si
        mov si, services
.find:  cmp ah, [cs:si]
        je .found
        add si, 3
        cmp si, program
        jb .find
        call refuse
        jmp .leave
.found: call [cs:si + 1]
.leave: pop es
        pop ds
        pop di
        pop si
        pop dx
        pop cx
        pop bx
        pop ax
        pop bp
        iret

give_zero:
        mov al, 0
give_al:
        mov [bp + caller.ax], al
no_result:
        ret

fail:   mov [bp + caller.ax], ax
        or byte [bp + caller.flags], CARRY_FLAG
        stc
        ret

succeed_with_ax:
        mov [bp + caller.ax], ax
succeed:
        and byte [bp + caller.flags], ~CARRY_FLAG & 0xFF
        ret

get_version:
        mov word [bp + caller.ax], 0x0A02
        mov [bp + caller.bx], ds
        mov [bp + caller.cx], ds
        ret

get_psp:
        mov ax, [psp]
        mov [bp + caller.bx], ax
        ret

break_setting:
        cmp al, 1
        ja refuse
        jb .get
        mov [break_checking], dl
.get:   mov dl, [break_checking]
        mov [bp + caller.dx], dl
        ret

set_transfer_area:
        mov bx, transfer_area
        jmp store_pointer
set_vector:
        call locate_vector
store_pointer:
        cli
        mov [bx], dx
        mov [bx + 2], es
        ret

get_transfer_area:
        mov bx, transfer_area
        jmp give_pointer
get_vector:
        call locate_vector
give_pointer:
        les bx, [bx]
        mov [bp + caller.bx], bx
        mov [bp + caller.es], es
        ret

locate_vector:
        mov bl, al
        mov bh, 0
        shl bx, 1
        shl bx, 1
        ret
