; INT 21h without DOS. src/calls.rs lists the same functions for the builder's warning.
;
; A service gets the caller's AX, BX, CX and DX, with DS = 0 and ES:DI = the caller's DS:DX.
; It gives results by writing to the frame at BP.

INVALID_FUNCTION        equ 1
FILE_NOT_FOUND          equ 2
PATH_NOT_FOUND          equ 3
INVALID_HANDLE          equ 6
NO_MEMORY               equ 8
NO_MORE_FILES           equ 18

%macro service 2
        db %1
        dw %2
%endmacro

services:
        service 0x00, end_program
        service 0x01, read_and_echo
        service 0x02, write_character
        service 0x06, direct_console
        service 0x07, read_character
        service 0x08, read_character
        service 0x09, write_string
        service 0x0A, read_line
        service 0x0B, input_status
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
        service 0x31, end_program
        service 0x33, break_setting
        service 0x35, get_vector
        service 0x3E, check_handle
        service 0x3F, read_handle
        service 0x40, write_handle
        service 0x44, device_control
        service 0x48, allocate
        service 0x49, release
        service 0x4A, resize
        service 0x4C, end_program
        service 0x51, get_psp
        service 0x62, get_psp
.end:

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
        cmp si, services.end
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

; Fails function AH as DOS would if there were no files.
refuse: mov al, 0xFF
        cmp ah, 0x36
        jb give_al
        mov dx, 0xFFFF
        je .free_space
        mov dx, FILE_NOT_FOUND
        cmp ah, 0x3D
        je .code
        mov dl, PATH_NOT_FOUND
        cmp ah, 0x39
        jb .unknown
        cmp ah, 0x3C
        jbe .code
        mov dl, NO_MORE_FILES
        and ah, 0xFE
        cmp ah, 0x4E
        je .code
.unknown:
        mov dl, INVALID_FUNCTION
.code:  mov ax, dx
        jmp fail
.free_space:
        mov [bp + caller.ax], dx
        ret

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

allocate:
        mov dx, [free_memory]
        mov cx, [memory_top]
        call claim
        jc no_result
        mov [last_block], dx
        mov ax, dx
        jmp succeed_with_ax

; Only the newest block's memory comes back.
release:
        mov dx, [bp + caller.es]
        cmp dx, [last_block]
        jne succeed
        mov [free_memory], dx
        jmp succeed

resize: mov dx, [bp + caller.es]
        mov cx, [last_block]
        cmp dx, cx
        jb check_size
        mov cx, [memory_top]
; Ends the used memory BX paragraphs after segment DX, if that is within segment CX.
claim:  call check_size
        jc .done
        add bx, dx
        mov [free_memory], bx
.done:  ret

check_size:
        sub cx, dx
        cmp cx, bx
        jb .short
        jmp succeed
.short: mov [bp + caller.bx], cx
        mov ax, NO_MEMORY
        jmp fail
