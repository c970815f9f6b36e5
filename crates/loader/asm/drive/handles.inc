; Files and devices by their handles.

READING         equ 0
WRITING         equ 1
UPDATING        equ 2
IS_DEVICE       equ 0x80
IS_UNWRITTEN    equ 0x40                ; for a device: it is not at its end
IS_RAW          equ 0x20
READ_ONLY       equ 0x01
CLOSED          equ 0xFF

NUL_DEVICE      equ 0
CON_DEVICE      equ 1
AUX_DEVICE      equ 2
PRN_DEVICE      equ 3

        service 0x3F, read_handle
        service 0x40, write_handle
        service 0x42, seek
        service 0x03, read_auxiliary
        service 0x04, write_auxiliary
        service 0x05, write_printer
        service 0x3D, open
        service 0x3E, close
        service 0x44, device_control
        service 0x45, duplicate
        service 0x46, duplicate_onto
        service 0x57, get_file_time
        refusal 0x3C, create

; Each name, with the fields .information and .device of its file.
devices:
        db "AUX     ", 0xC0, AUX_DEVICE
        db "CON     ", 0xD3, CON_DEVICE
        db "PRN     ", 0xC0, PRN_DEVICE
        db "NUL     ", 0xC4, NUL_DEVICE
        db "COM1    ", 0xC0, AUX_DEVICE
        db "LPT1    ", 0xC0, PRN_DEVICE
.end:
DEVICE_BYTES    equ 10

; Opens the first three devices, for the handles that a new PSP has.
open_standard_files:
        mov si, devices + 8
        mov bx, files
.next:  mov word [bx + file.users], UPDATING << 8 | 1
        mov ax, [cs:si]
        mov [bx + file.information], ax
        add si, DEVICE_BYTES
        add bx, file_size
        cmp bx, files + 3 * file_size
        jb .next
        mov byte [files + file_size + file.users], 3
        ret

; Carry is clear if the name that is sought is a device's, and AX then describes it.
find_device:
        push es
        push di
        push cs
        pop es
        mov bx, devices
.next:  mov di, bx
        mov si, sought + search.name
        mov cx, 8
        repe cmpsb
        mov ax, [es:di]
        je .done
        add bx, DEVICE_BYTES
        cmp bx, devices.end
        jb .next
        stc
.done:  pop di
        pop es
        ret

; SI = the file of handle BX and AL its number, or carry if there is none. AH is lost.
look_up_handle:
        cmp bx, HANDLES
        jae .none
        push ds
        mov ds, [psp]
        mov al, [bx + PSP_HANDLES]
        pop ds
        cmp al, MOST_FILES
        jae .none
        push ax
        mov ah, file_size
        mul ah
        add ax, files
        xchg ax, si
        pop ax
        ret
.none:  stc
        ret

; The same, but the service fails if there is none, and otherwise succeeds unless it says not.
use_handle:
        call look_up_handle
        jc reject_handle
        jmp succeed
reject_handle:
        mov al, INVALID_HANDLE
        jmp abandon

; Points handle BX at the file whose number is AL.
set_handle:
        push ds
        mov ds, [psp]
        mov [bx + PSP_HANDLES], al
        pop ds
        ret

; BX = the lowest handle that is free. AX and SI are lost.
find_free_handle:
        xor bx, bx
.next:  call look_up_handle
        jc .done
        inc bx
        jmp .next
.done:  cmp bx, HANDLES
        jae reject_another_file
        ret
reject_another_file:
        mov al, TOO_MANY_FILES
        jmp abandon

; Makes the file at SI that of the slot that was found, at its start.
start_file:
        push es
        push di
        push si
        push cx
        push ds
        pop es
        lea di, [si + file.time]
        mov si, found + slot.time
        mov cx, file.position - file.time
        rep movsb
        mov [di], cx
        mov [di + 2], cx
        pop cx
        pop si
        pop di
        pop es
        ret

create: call follow_path
        jc .refused
        call find_device
        mov dl, UPDATING
        jnc open_as
        jmp deny
.refused:
        cmp al, BAD_PATH
        jne .denied
        jmp reject_path
.denied:
        jmp deny

; A file may be opened for writing, as on a write-protected diskette, since many programs only read it.
open:   cmp al, UPDATING
        jbe .allowed
        mov al, INVALID_ACCESS
        jmp abandon
.allowed:
        call follow_path_or_fail
        mov dl, [bp + caller.ax]
        call find_device
        jnc open_as
        call find_file
        mov ax, IS_UNWRITTEN
        cmp dl, READING
        je open_as
        test byte [found + slot.attributes], READ_ONLY
        jz open_as
        jmp deny

; Gives the caller a handle, in mode DL, for what AX and the slot that was found describe.
open_as:
        push ax
        call find_free_handle
        mov si, files
        mov al, 0
.next:  cmp byte [si + file.users], 0
        je .free
        add si, file_size
        inc ax
        cmp al, MOST_FILES
        jb .next
        jmp reject_another_file
.free:  pop word [si + file.information]
        mov [si + file.mode], dl
        call start_file
give_handle:
        inc byte [si + file.users]
        call set_handle
        xchg ax, bx
        jmp succeed_with_ax

close:  call use_handle
; Frees handle BX, if it is open. AX and SI are lost.
free_handle:
        call look_up_handle
        jc .done
        dec byte [si + file.users]
        mov al, CLOSED
        call set_handle
.done:  ret

duplicate:
        call use_handle
        push ax
        push si
        call find_free_handle
        pop si
        pop ax
        jmp give_handle

duplicate_onto:
        call use_handle
        mov bx, cx
        cmp bx, HANDLES
        jb .known
        jmp reject_handle
.known: inc byte [si + file.users]
        push ax
        call free_handle
        pop ax
        jmp set_handle

seek:   call use_handle
        cmp byte [bp + caller.ax], 2
        jbe .known
        jmp reject_function
.known: test byte [si + file.information], IS_DEVICE
        jz .file
        xor cx, cx
        xor dx, dx
        jmp .give
.file:  lea bx, [si + file.position]
        cmp byte [bp + caller.ax], 1
        jb .give
        je .add
        lea bx, [si + file.length]
.add:   add dx, [bx]
        adc cx, [bx + 2]
.give:  mov [si + file.position], dx
        mov [si + file.position + 2], cx
        mov [bp + caller.ax], dx
        mov [bp + caller.dx], cx
        ret

get_file_time:
        cmp al, 1
        jbe .known
        jmp reject_function
.known: call use_handle
        cmp byte [bp + caller.ax], 0
        je .get
        jmp deny
.get:   mov ax, [si + file.time]
        mov [bp + caller.cx], ax
        mov ax, [si + file.date]
        mov [bp + caller.dx], ax
        ret

; DX:AX = the bytes that the file at SI has left. The flags are "above" if there are any.
measure_rest:
        mov ax, [si + file.length]
        mov dx, [si + file.length + 2]
        sub ax, [si + file.position]
        sbb dx, [si + file.position + 2]
        jb .done
        jnz .done
        test ax, ax
.done:  ret

; Reads up to CX bytes of the file at SI to ES:DI, and moves both on. CX = how many there were.
read_file:
        call measure_rest
        ja .some
        xor cx, cx
.some:  test dx, dx
        jnz .counted
        cmp cx, ax
        jbe .counted
        xchg cx, ax
.counted:
        push cx
.piece: jcxz .done
        mov bx, [si + file.cluster]
        test bx, bx
        jz .done
        push cx
        mov ax, di                      ; so that no piece runs past the end of a segment
        and di, 15
        mov cl, 4
        shr ax, cl
        mov dx, es
        add ax, dx
        push ax
        push di
        push si
        mov ax, [si + file.position]
        mov dx, [si + file.position + 2]
        call locate
        mov bx, es
        mov dx, si
        xchg ax, cx
        pop si
        pop di
        pop es
        pop cx
        jc .done
        cmp ax, cx
        jbe .copy
        mov ax, cx
.copy:  sub cx, ax
        add [si + file.position], ax
        adc word [si + file.position + 2], 0
        push ds
        mov ds, bx
        xchg si, dx
        xchg ax, cx
        shr cx, 1
        rep movsw
        adc cx, cx
        rep movsb
        xchg ax, cx
        mov si, dx
        pop ds
        jmp .piece
.done:  pop ax
        sub ax, cx
        xchg ax, cx
        ret

read_handle:
        call use_handle
        cmp byte [si + file.mode], WRITING
        jne .allowed
        jmp deny
.allowed:
        test byte [si + file.information], IS_DEVICE
        jnz .device
        call read_file
        mov [bp + caller.ax], cx
        ret
.device:
        mov [bp + caller.ax], ds
        jcxz .done
        mov dx, get_serial
        cmp byte [si + file.device], AUX_DEVICE
        je .next
        cmp byte [si + file.device], CON_DEVICE
        jne .ended
        mov dx, get_character
        test byte [si + file.information], IS_RAW
        jnz .next
        jmp read_console
.next:  call dx
        stosb
        inc word [bp + caller.ax]
        cmp al, RETURN
        jne .more
        test byte [si + file.information], IS_RAW
        jz .done
.more:  loop .next
        ret
.ended: and byte [si + file.information], ~IS_UNWRITTEN & 0xFF
.done:  ret

write_handle:
        call use_handle
        test byte [si + file.information], IS_DEVICE
        jz .denied
        cmp byte [si + file.mode], READING
        je .denied
        mov [bp + caller.ax], cx
        jcxz .done
.next:  mov al, [es:di]
        inc di
        mov ah, [si + file.device]
        call put_to_device
        loop .next
.done:  ret
.denied:
        jmp deny

; Sends AL to device AH. Only AX is lost.
put_to_device:
        cmp ah, CON_DEVICE
        jb .done
        jne .port
        jmp put_character
.port:  push dx
        xor dx, dx
        cmp ah, AUX_DEVICE
        mov ah, 1
        je .serial
        mov ah, 0
        int 0x17
        jmp .sent
.serial:
        int 0x14
.sent:  pop dx
.done:  ret

; Waits for a byte from the serial port, in AL.
get_serial:
        push dx
.again: xor dx, dx
        mov ah, 2
        int 0x14
        test ah, ah
        js .again
        pop dx
        ret

read_auxiliary:
        call get_serial
        jmp give_al

write_auxiliary:
        mov ah, AUX_DEVICE
        jmp write_dl
write_printer:
        mov ah, PRN_DEVICE
write_dl:
        mov al, dl
        jmp put_to_device

device_control:
        cmp al, 7
        ja .unknown
        and al, 0xFE
        cmp al, 4
        jne .handle
        cmp bl, DRIVE_LETTERS
        jbe .unknown
        jmp deny
.handle:
        call use_handle
        mov bl, [si + file.information]
        mov al, [bp + caller.ax]
        cmp al, 1
        jb .get
        je .set
        cmp al, 6
        ja .ready
        je .input
.unknown:
        jmp reject_function

.get:   mov al, bl
        cbw
        and ah, IS_DEVICE
        mov [bp + caller.dx], ax
        mov [bp + caller.ax], ax
        ret

.set:   test bl, IS_DEVICE
        jz .unknown
        mov al, INVALID_DATA
        test dh, dh
        jz .store
        jmp abandon
.store: or dl, IS_DEVICE
        mov [si + file.information], dl
        ret

.input: test bl, IS_DEVICE
        jnz .device
        call measure_rest
        ja .ready
        jmp give_zero
.device:
        cmp byte [si + file.device], CON_DEVICE
        jb .ready
        ja .port
        jmp input_status
.port:  xor dx, dx
        mov ah, 3
        int 0x14
        test ah, 1                      ; a byte has come
        jnz .ready
        jmp give_zero
.ready: mov al, 0xFF
        jmp give_al
