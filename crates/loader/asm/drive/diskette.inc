; The drive on a diskette, in any of the four formats of DOS 2. The first byte of the FAT says which.

FAT             equ DRIVE_BUFFERS
TRACK_BUFFER    equ FAT + 2 * SECTOR_BYTES      ; for nine sectors
CYLINDERS       equ 40
TWO_SIDES       equ 0x01                ; bits of the FAT's first byte
EIGHT_SECTORS   equ 0x02
FIRST_CLUSTER   equ 2
TRIES           equ 4

        absolute medium_state
track_sectors:  resw 1                  ; 0 until the FAT has been read
sides:          resw 1                  ; which is also the sectors in a cluster
root_start:     resw 1
data_start:     resw 1
clusters:       resw 1
buffer_start:   resw 1
buffer_sectors: resw 1
chain_start:    resw 1                  ; these three are where the last walk along a chain ended
chain_index:    resw 1
chain_cluster:  resw 1
callers_stack:  resd 1
medium_state_end:
        section .text

; This does not assemble if the state runs into the buffers.
        times -(medium_state_end > DRIVE_BUFFERS) nop

; The drive cannot tell whether its diskette has been changed, so it is read afresh, as DOS 2 does.
check_medium:
        mov [track_sectors], ds
        ret

; Reads the FAT if it has yet to be. Keeps AX, BX and DX.
mount:  cmp word [track_sectors], 0
        jne .done
        push ax
        push bx
        push dx
        mov [buffer_sectors], ds
        mov [chain_start], ds
        mov word [track_sectors], 8
        mov word [sides], 1
        mov di, FAT
        mov ax, 1
.copy:  push ax
        push di
        call read_sector
        pop di
        pop ax
        mov cx, SECTOR_BYTES / 2
        rep movsw
        inc ax
        cmp di, TRACK_BUFFER
        jb .copy
        mov al, [FAT]
        mov [media], al
        mov bx, 1 + 2 * 1               ; the boot sector and two FATs
        test al, EIGHT_SECTORS
        jnz .root
        inc word [track_sectors]
        mov bl, 1 + 2 * 2
.root:  mov [root_start], bx
        add bl, 4
        test al, TWO_SIDES
        jz .data
        inc word [sides]
        add bl, 7 - 4
.data:  mov [data_start], bx
        mov al, CYLINDERS
        mul byte [track_sectors]
        mul word [sides]
        sub ax, bx
        div word [sides]
        mov [clusters], ax
        pop dx
        pop bx
        pop ax
.done:  ret

; BX = the FAT's entry for cluster BX. CL is lost.
follow_chain:
        push si
        mov si, bx
        shr bx, 1
        mov bx, [FAT + bx + si]
        jnc .even
        mov cl, 4
        shr bx, cl
.even:  and bh, 0x0F
        pop si
        ret

; Carry is set unless the diskette has a cluster BX. SI = its number among them, from 0.
check_cluster:
        lea si, [bx - FIRST_CLUSTER]
        cmp si, [clusters]
        cmc
        ret

locate: call mount
        mov cx, SECTOR_BYTES
        cmp dx, cx
        cmc
        jc .done
        div cx
        mov di, dx
        test bx, bx
        jnz .chain
        add ax, [root_start]
        cmp ax, [data_start]
        cmc
        jnc .read
.done:  ret

.chain: xor dx, dx
        div word [sides]
        cmp bx, [chain_start]
        jne .restart
        cmp ax, [chain_index]
        jae .walk
.restart:
        mov [chain_start], bx
        mov [chain_cluster], bx
        mov [chain_index], ds
.walk:  mov bx, [chain_cluster]
        call check_cluster
        jc .done
        cmp ax, [chain_index]
        je .reached
        call follow_chain
        mov [chain_cluster], bx
        inc word [chain_index]
        jmp .walk
.reached:
        xchg ax, si
        mov bx, dx
        mul word [sides]
        add ax, bx
        add ax, [data_start]
.read:  push di
        call read_sector
        pop di
        add si, di
        mov cx, SECTOR_BYTES
        sub cx, di
        ret

; Gives sector AX at ES:SI. The rest of its track is read with it, which saves a turn for each sector.
read_sector:
        push ds
        pop es
        mov si, ax
        sub si, [buffer_start]
        cmp si, [buffer_sectors]
        jb .buffered
        mov [buffer_start], ax
.again: mov di, TRIES
.try:   mov ax, [buffer_start]
        div byte [track_sectors]
        mov cl, ah
        mov bl, [track_sectors]
        sub bl, cl
        inc cx
        cmp di, TRIES / 2
        ja .counted
        mov bl, 1                       ; the fault may be in a sector that is not needed
.counted:
        mov [buffer_sectors], bl
        mov ah, 0
        div byte [sides]
        mov ch, al
        mov dh, ah
        mov al, bl
        mov ah, 2
        call call_diskette
        mov si, 0
        jnc .buffered
        mov ah, 0
        call call_diskette
        dec di
        jnz .try
        call ask_again
        jmp .again
.buffered:
        mov cl, 9
        shl si, cl
        add si, TRACK_BUFFER
        ret

; INT 13h on the buffer, with the loader's own stack, as a program's may be small. Keeps DI.
call_diskette:
        mov [callers_stack], sp
        mov [callers_stack + 2], ss
        mov bx, ds
        mov ss, bx
        mov sp, FIRST_STACK
        push bp
        push di
        mov bx, TRACK_BUFFER
        mov dl, 0
        int 0x13
        pop di
        pop bp
        mov ss, [callers_stack + 2]
        mov sp, [callers_stack]
        ret

; DOS 2 has no way to fail such a call, and a program would go on with the wrong bytes.
ask_again:
        mov si, .message
.letter:
        cs lodsb
        test al, al
        jz .key
        call put_character
        jmp .letter
.key:   jmp get_character
.message:
        db 13, 10, "This disk cannot be read.", 13, 10, "Press a key to try again.", 13, 10, 0

measure_drive:
        call check_medium
        call mount
        xor dx, dx
        mov ax, FIRST_CLUSTER
.next:  mov bx, ax
        call check_cluster
        jc .done
        call follow_chain
        cmp bx, 1
        adc dx, 0
        inc ax
        jmp .next
.done:  mov bx, dx
        mov ax, [sides]
        mov dx, [clusters]
        ret
