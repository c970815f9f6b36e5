; The rest of INT 21h for a program that has no files: the standard handles, and simple memory.

LAST_HANDLE     equ 4
CONSOLE_DEVICE  equ 0x80D3

        service 0x3F, read_handle
        service 0x40, write_handle
        service 0x00, end_program
        service 0x31, end_program
        service 0x3E, check_handle
        service 0x44, device_control
        service 0x48, allocate
        service 0x49, release
        service 0x4A, resize
        service 0x4C, end_program

end_interrupt   equ end_program
stay_interrupt  equ end_program

; ES is the new PSP.
prepare_services:
        mov [last_block], es
        mov ax, [es:PSP_TOP]
        mov [free_memory], ax
        ret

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

; Fails, with carry set, unless BX is one of the standard handles.
check_handle:
        cmp bx, LAST_HANDLE
        ja .unknown
        jmp succeed
.unknown:
        mov ax, INVALID_HANDLE
        jmp fail

; What goes to the serial port's or the printer's handle is dropped.
write_handle:
        call check_handle
        jc .done
        mov [bp + caller.ax], cx
        cmp bx, 2
        ja .done
        jcxz .done
.next:  mov al, [es:di]
        inc di
        call put_character
        loop .next
.done:  ret

read_handle:
        call check_handle
        jc .done
        mov [bp + caller.ax], ds
        cmp bx, 2
        ja .done
        jmp read_console
.done:  ret

; Run-time libraries ask whether the standard handles are devices.
device_control:
        cmp al, 1
        jbe .information
        jmp refuse
.information:
        call check_handle
        jc .done
        test al, al
        jnz .done
        mov word [bp + caller.dx], CONSOLE_DEVICE
.done:  ret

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
