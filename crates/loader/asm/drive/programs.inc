; Loading overlays and other programs from the drive, and ending them.

RUN             equ 0
OVERLAY         equ 3
STAYS           equ 3                   ; the high byte of a resident program's return code
PAGE_PARAGRAPHS equ 32
READ_PARAGRAPHS equ 0x800               ; at a time
FIRST_FCB       equ 0x5C
SECOND_FCB      equ 0x6C
COMMAND_TAIL    equ 0x80

; What the caller's ES:BX points to.
struc to_run
.environment:   resw 1
.tail:          resd 1
.first_fcb:     resd 1
.second_fcb:    resd 1
endstruc

struc to_overlay
.segment:       resw 1
.relocation:    resw 1
endstruc

        service 0x00, end_quietly
        service 0x26, copy_psp
        service 0x31, stay
        service 0x4B, load
        service 0x4C, end
        service 0x4D, get_return_code
        service 0x50, set_psp

end_interrupt:
        mov ah, 0
        jmp dos_call

stay_interrupt:
        add dx, 15
        rcr dx, 1
        mov cl, 3
        shr dx, cl
        mov ax, 0x3100
        jmp dos_call

set_psp:
        mov [psp], bx
        ret

get_return_code:
        xor ax, ax
        xchg ax, [return_code]
        jmp succeed_with_ax

copy_psp:
        mov es, dx
        mov ds, [psp]
        xor si, si
        xor di, di
        mov cx, PSP_PARAGRAPHS * 8
        rep movsw
        ret

; Reads CX bytes of the file that is being loaded to DI in segment 0.
read_part:
        push ds
        pop es
        mov si, passing
        jmp read_file

; Opens the program at ES:DI and reads its header, with DX = the paragraphs of its image.
; A .com file gets a header that has no signature.
open_program:
        call follow_path_or_fail
        call find_file
        mov si, passing
        call start_file
        mov di, header
        mov cx, exe_size
        call read_part
        cmp cx, exe_size
        jb .com
        cmp word [header + exe.signature], "MZ"
        je .exe
        cmp word [header + exe.signature], "ZM"
        jne .com
.exe:   mov ax, PAGE_PARAGRAPHS
        mul word [header + exe.pages]
        jc .huge
        sub ax, [header + exe.header]
        xchg ax, dx
        ja .done
        mov al, BAD_FORMAT
        jmp abandon
.com:   push ds
        pop es
        mov di, header
        mov cx, exe_size
        mov al, 0
        rep stosb
        dec word [header + exe.most]
        mov ax, [si + file.length]
        mov dx, [si + file.length + 2]
        add ax, 15
        adc dx, 0
        mov cl, 16
        cmp dx, cx
        jae .huge
        div cx
        xchg ax, dx
.done:  ret
.huge:  jmp lack_memory

; Reads DX paragraphs of the image to segment AX, and adds BX to each segment in it.
load_image:
        push bx
        push ax
        mov es, ax
        xor di, di
        mov si, passing
        push dx
        mov ax, 16
        mul word [header + exe.header]
        mov [si + file.position], ax
        mov [si + file.position + 2], dx
        pop dx
.piece: mov ax, READ_PARAGRAPHS
        cmp ax, dx
        jbe .read
        mov ax, dx
.read:  sub dx, ax
        push dx
        mov cl, 4
        shl ax, cl
        xchg ax, cx
        call read_file
        pop dx
        test dx, dx
        jnz .piece

        mov ax, [header + exe.table]
        mov [si + file.position], ax
        mov [si + file.position + 2], dx
.relocate:
        sub word [header + exe.relocations], 1
        jb .done
        mov di, found                   ; which has served its turn
        mov cx, 4
        call read_part
        pop ax
        pop bx
        push bx
        push ax
        add ax, [found + 2]
        mov es, ax
        mov di, [found]
        add [es:di], bx
        jmp .relocate
.done:  pop ax
        pop bx
        ret

; ES:SI = the caller's ES:BX.
point_at_parameters:
        mov es, [bp + caller.es]
        mov si, [bp + caller.bx]
        ret

; Copies CX bytes to DI in the child's PSP, from where the pointer at offset BX of the parameters leads.
pass_to_child:
        call point_at_parameters
        push ds
        mov ax, [child]
        lds si, [es:si + bx]
        mov es, ax
        rep movsb
        pop ds
        ret

; Copies the environment that the child is to have to a new block, at segment AX.
copy_environment:
        call point_at_parameters
        mov ax, [es:si + to_run.environment]
        test ax, ax
        jnz .given
        mov es, [psp]
        or ax, [es:PSP_ENVIRONMENT]
        jnz .given
        mov ax, ENVIRONMENT
.given: mov es, ax
        xor si, si
.scan:  inc si
        js .endless                     ; DOS gives up after 32K
        cmp word [es:si - 1], 0
        jne .scan
        inc si
        push es
        lea bx, [si + 15]
        mov cl, 4
        shr bx, cl
        call take_block
        jnc .copy
        jmp lack_memory
.copy:  mov es, ax
        mov cx, si
        xor si, si
        xor di, di
        mov bx, ds
        pop ds
        rep movsb
        mov ds, bx
        ret
.endless:
        mov al, BAD_ENVIRONMENT
        jmp abandon

; Gives the block at segment AX to the owner in CX.
give_block_to:
        dec ax
        mov es, ax
        mov [es:block.owner], cx
        ret

load:   cmp al, RUN
        je run
        cmp al, OVERLAY
        je .overlay
        jmp reject_function
.overlay:
        call open_program
        call point_at_parameters
        mov ax, [es:si + to_overlay.segment]
        mov bx, [es:si + to_overlay.relocation]
        call load_image
        jmp succeed

run:    call open_program
        call copy_environment
        push ax
        mov bx, 0xFFFF
        call take_block                 ; which fails, and tells the most
        mov si, bx
        sub si, PSP_PARAGRAPHS
        jb .short
        sub si, dx                      ; now what is left after the image
        jb .short
        cmp si, [header + exe.least]
        jae .enough
.short: pop ax
        xor cx, cx
        call give_block_to
        jmp lack_memory
.enough:
        mov ax, [header + exe.most]
        test ax, ax
        jz .take
        cmp ax, [header + exe.least]
        jae .limit
        mov ax, [header + exe.least]
.limit: sub si, ax
        jbe .take
        sub bx, si
.take:  call take_block
        mov [child], ax
        push bx
        mov cx, ax
        call give_block_to
        add cx, PSP_PARAGRAPHS
        mov ax, cx
        mov bx, cx
        call load_image

        les ax, [bp + caller.return]
        mov [0x22 * 4], ax
        mov [0x22 * 4 + 2], es
        mov dx, [child]
        pop ax
        add ax, dx
        call fill_psp
        pop ax
        mov [es:PSP_ENVIRONMENT], ax
        mov cx, dx
        call give_block_to
        mov bx, to_run.tail
        mov di, COMMAND_TAIL
        mov cx, 128
        call pass_to_child
        mov bl, to_run.first_fcb
        mov di, FIRST_FCB
        mov cl, fcb.block
        call pass_to_child
        mov bl, to_run.second_fcb
        mov di, SECOND_FCB
        mov cl, fcb.block
        call pass_to_child
        mov bl, HANDLES - 1
.handle:
        call look_up_handle
        jc .closed
        inc byte [si + file.users]
        jmp .inherit
.closed:
        mov al, CLOSED
.inherit:
        mov [es:bx + PSP_HANDLES], al
        dec bx
        jns .handle

        mov ax, dx
        xchg ax, [psp]
        mov [es:PSP_PARENT], ax
        mov bx, [es:PSP_TOP]
        mov es, ax
        mov [es:PSP_STACK], bp
        mov [es:PSP_STACK + 2], ss
        mov word [transfer_area], COMMAND_TAIL
        mov [transfer_area + 2], dx
        mov es, dx
        xor ax, ax
        cmp [header + exe.signature], ax
        je .com
        mov bx, dx
        add bx, PSP_PARAGRAPHS
        mov cx, [header + exe.ss]
        add cx, bx
        mov ss, cx
        mov sp, [header + exe.sp]
        add bx, [header + exe.cs]
        push bx
        push word [header + exe.ip]
        jmp .enter
.com:   sub bx, dx
        cmp bx, 0x1000
        jb .stack
        xor bx, bx
.stack: mov cl, 4
        shl bx, cl
        mov ss, dx
        mov sp, bx
        push ax
        push dx
        mov bx, PSP_PARAGRAPHS * 16
        push bx
.enter: mov ds, dx
        xor bx, bx
        retf

; ES = the current PSP and DX its segment. Does not return for the first program, which has no parent.
note_return_code:
        mov [return_code], ax
        mov dx, [psp]
        mov es, dx
        cmp dx, [es:PSP_PARENT]
        jne .child
        jmp end_program
.child: ret

stay:   mov bx, dx
        mov ah, STAYS
        call note_return_code
        mov ax, dx
        dec ax
        mov es, ax
        call split_block
        jmp return_to_parent

end_quietly:
        mov al, 0
end:    mov ah, 0
        call note_return_code
        mov bx, HANDLES - 1
.handle:
        call free_handle
        dec bx
        jns .handle
        call release_all

return_to_parent:
        mov es, dx
        mov si, PSP_VECTORS
        mov di, 0x22 * 4
        mov cx, 3 * 4
        call copy_in
        mov es, [es:PSP_PARENT]
        mov [psp], es
        mov bp, [es:PSP_STACK]
        mov ss, [es:PSP_STACK + 2]
        mov sp, bp
        les ax, [0x22 * 4]
        mov [bp + caller.return], ax
        mov [bp + caller.return + 2], es
        call succeed
        jmp dos_call.leave
