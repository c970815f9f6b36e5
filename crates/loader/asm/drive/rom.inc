; The drive in a cartridge. src/drive.rs lays it out.
;
; A cluster is an offset from CS. The word there is 0 if the bytes follow as they are. Otherwise it
; begins a table with the offset of each packed block, which is unpacked into a buffer when it is read.

LONGEST_RUN     equ 0x8000
ROM_CLUSTERS    equ 0x10000 / SECTOR_BYTES
FIXED_MEDIA     equ 0xF8

        absolute medium_state
unpacked:       resw 1                  ; the block that is in the buffer
        section .text

locate: push cs
        pop es
        test bx, bx
        jnz .named
        mov bx, [cs:program + description.root]
.named: cmp word [cs:bx], 0
        jne .packed
        lea si, [bx + 2]
        add si, ax
        mov cx, LONGEST_RUN
        ret
.packed:
        mov cx, [cs:program + description.block_bytes]
        cmp dx, cx
        cmc
        jc check_medium                 ; only a control block that was never opened leads here
        div cx
        shl ax, 1
        add bx, ax
        mov si, [cs:bx]
        push ds
        pop es
        cmp si, [unpacked]
        je .ready
        mov [unpacked], si
        push cx
        push dx
        push cs
        pop ds
        mov di, DRIVE_BUFFERS
        call unpack
        push es
        pop ds
        pop dx
        pop cx
.ready: mov si, DRIVE_BUFFERS
        add si, dx
        sub cx, dx
check_medium:
        ret

measure_drive:
        mov byte [media], FIXED_MEDIA
        mov ax, 1
        xor bx, bx
        mov dx, ROM_CLUSTERS
        ret
