; Files by their control blocks, as DOS 1 has them.

EXTENDED        equ 0xFF                ; begins seven bytes before a block, whose last is attributes
EXTENSION_BYTES equ 7
USUAL_RECORD    equ 128
LONG_RECORD     equ 64                  ; from this size on, a record's number has three bytes

; What a transfer says in AL.
END_OF_FILE     equ 1
WRAPPED         equ 2
PART_OF_RECORD  equ 3

struc fcb
.drive:         resb 1
.name:          resb NAME_BYTES
.block:         resw 1                  ; of 128 records
.record_bytes:  resw 1
.length:        resd 1
.date:          resw 1
.time:          resw 1
                resb 1
.cluster:       resw 1
.index:         resw 1                  ; this and the next are those of a search
.directory:     resw 1
                resb 1
.record:        resb 1
.random:        resd 1
endstruc

        service 0x14, read_next_record
        service 0x21, read_random_record
        service 0x27, read_random_records
        service 0x0F, open_block
        service 0x10, give_zero
        service 0x11, find_first_block
        service 0x12, find_next_block
        service 0x23, count_records
        service 0x24, set_random_record
        refusal 0x13, give_failure
        refusal 0x15, refuse_record
        refusal 0x16, give_failure
        refusal 0x17, give_failure
        refusal 0x22, refuse_record
        refusal 0x28, refuse_records

refuse_records:
        mov [bp + caller.cx], ds
refuse_record:
        mov al, END_OF_FILE             ; which to a writer means that the disk is full
        jmp give_al

; Moves ES:DI past any extension. AL = the attributes that it gives.
skip_extension:
        mov al, 0
        cmp byte [es:di], EXTENDED
        jne .done
        add di, EXTENSION_BYTES
        mov al, [es:di - 1]
.done:  ret

; Prepares a search of the current directory for the block at ES:DI, or sets carry.
seek_block:
        call skip_extension
        mov [sought + search.attributes], al
        mov bx, NAME_BYTES - 1
.letter:
        mov al, [es:di + bx + fcb.name]
        call to_upper_case
        mov [sought + search.name + bx], al
        dec bx
        jns .letter
        mov ax, [current]
        cmp byte [sought + search.attributes], LABEL
        jne .begin
        xor ax, ax
.begin: mov [sought + search.directory], ax
        mov word [sought + search.index], 0
        mov al, DRIVE_LETTERS
        cmp al, [es:di + fcb.drive]
        ret

; Finds the file that the block at ES:DI names, or else the service fails.
find_block:
        call check_medium
        call seek_block
        jc reject_block
        call next_match
        jc reject_block
        test byte [found + slot.attributes], DIRECTORY | LABEL
        jnz reject_block
        ret
reject_block:
        lea sp, [bp - 2]
        jmp give_failure

open_block:
        call find_block
        cmp byte [es:di], 1
        adc byte [es:di], 0             ; 0, the current drive, becomes A:
        add di, fcb.block
        xor ax, ax
        stosw
        mov al, USUAL_RECORD
        stosw
        mov si, found + slot.length
        movsw
        movsw
        mov ax, [found + slot.date]
        stosw
        mov ax, [found + slot.time]
        stosw
        mov al, IS_UNWRITTEN
        stosb
        mov ax, [found + slot.cluster]
        stosw
        jmp give_zero

find_first_block:
        call check_medium
        call seek_block
        jc reject_block
        jmp give_block

find_next_block:
        call seek_block
        mov ax, [es:di + fcb.index]
        mov [sought + search.index], ax
        mov ax, [es:di + fcb.directory]
        mov [sought + search.directory], ax
give_block:
        call next_match
        mov ax, [sought + search.index]
        mov [es:di + fcb.index], ax
        mov ax, [sought + search.directory]
        mov [es:di + fcb.directory], ax
        jc reject_block
        mov dl, [es:di + fcb.drive]
        cmp di, [bp + caller.dx]
        les di, [transfer_area]
        je .slot
        mov ax, EXTENDED
        stosw
        mov al, 0
        stosw
        stosw
        mov al, [sought + search.attributes]
        stosb
.slot:  xchg ax, dx
        cmp al, 1
        adc al, 0
        stosb
        mov si, found
        mov cx, slot_size
        rep movsb
        jmp give_zero

; BX = the size of a record of the block at ES:DI.
get_record_bytes:
        cmp word [es:di + fcb.record_bytes], 0
        jne .given
        mov byte [es:di + fcb.record_bytes], USUAL_RECORD
.given: mov bx, [es:di + fcb.record_bytes]
        ret

count_records:
        call find_block
        call get_record_bytes
        mov ax, [found + slot.length + 2]
        xor dx, dx
        div bx
        xchg ax, cx
        mov ax, [found + slot.length]
        div bx
        neg dx                          ; part of a record counts
        adc ax, 0
        adc cx, 0
        mov dx, cx
        call put_random
        jmp give_zero

set_random_record:
        call skip_extension
        call get_next
; These four give and take a record's number in DX:AX.
put_random:
        mov [es:di + fcb.random], ax
        mov [es:di + fcb.random + 2], dl
        cmp word [es:di + fcb.record_bytes], LONG_RECORD
        jae .done
        mov [es:di + fcb.random + 3], dh
.done:  ret

get_random:
        call get_record_bytes
        mov ax, [es:di + fcb.random]
        mov dx, [es:di + fcb.random + 2]
        cmp bx, LONG_RECORD
        jb .done
        mov dh, 0
.done:  ret

get_next:
        mov ax, USUAL_RECORD
        mul word [es:di + fcb.block]
        add al, [es:di + fcb.record]
        adc ah, 0
        adc dx, 0
        ret

put_next:
        push ax
        push dx
        shl ax, 1
        rcl dx, 1
        shr al, 1
        mov [es:di + fcb.record], al
        mov [es:di + fcb.block], ah
        mov [es:di + fcb.block + 1], dl
        pop dx
        pop ax
        ret

read_next_record:
        call skip_extension
        call get_next
        mov cx, 1
        call read_records
        jmp put_next

read_random_record:
        call skip_extension
        call get_random
        call put_next
        mov cx, 1
        jmp read_records

read_random_records:
        call skip_extension
        call get_random
        call read_records
        mov [bp + caller.cx], cx
        call put_random
        jmp put_next

; Reads CX records, from number DX:AX of the block at ES:DI, and sets the caller's AL.
; CX = how many there were, and DX:AX moves on by as many.
read_records:
        push es
        push di
        push dx
        push ax
        mov byte [bp + caller.ax], 0
        mov si, passing
        call get_record_bytes
        push dx
        mul bx
        mov [si + file.position], ax
        pop ax
        push dx
        mul bx
        pop dx
        jc .beyond
        add ax, dx
        jnc .placed
.beyond:
        mov ax, 0xFFFF
.placed:
        mov [si + file.position + 2], ax
        mov ax, [es:di + fcb.cluster]
        mov [si + file.cluster], ax
        mov ax, [es:di + fcb.length]
        mov [si + file.length], ax
        mov ax, [es:di + fcb.length + 2]
        mov [si + file.length + 2], ax

        les di, [transfer_area]
        mov ax, di                      ; the records must end within its segment
        neg ax
        cmp di, 1
        sbb ax, 0
        xor dx, dx
        div bx
        cmp cx, ax
        jbe .fits
        mov byte [bp + caller.ax], WRAPPED
        xchg ax, cx
        jcxz .done
.fits:  xchg ax, cx
        mul bx
        xchg ax, cx
        push cx
        push bx
        call read_file
        pop bx
        pop ax
        jcxz .short
        cmp cx, ax
        je .count
.short: mov byte [bp + caller.ax], END_OF_FILE
.count: xchg ax, cx
        xor dx, dx
        div bx
        xchg ax, cx
        test dx, dx
        jz .done
        mov byte [bp + caller.ax], PART_OF_RECORD
        inc cx
        sub bx, dx
        xchg bx, cx
        mov al, 0
        rep stosb
        mov cx, bx
.done:  pop ax
        pop dx
        add ax, cx
        adc dx, 0
        pop di
        pop es
        ret
