; The boot sector of every diskette that we format. It reads the sectors that its last words
; name and starts them. If they name none, it says that the disk has no system.

        cpu 8086
        org 0x600

LOADED_AT       equ 0x7C00
TRIES           equ 4

home:   jmp short start
        nop
        times 0x18 - ($ - $$) db 0      ; the parameter block goes here
track_sectors:
        dw 0
sides:  dw 0
        times 0x3E - ($ - $$) db 0

; The program may reach past 7C00h, so the sector first moves below it.
start:  xor ax, ax
        mov ds, ax
        mov es, ax
        mov ss, ax
        mov sp, home
        sti
        cld
        mov si, LOADED_AT
        mov di, sp
        mov cx, 256
        rep movsw
        jmp 0:.moved
.moved: mov si, no_system
        mov di, [sector_count]
        test di, di
        jnz .size
        call print
        int 0x18                        ; lets a cartridge or BASIC have the machine
.size:  int 0x12
        mov cl, 6
        shl ax, cl
        mov es, [load_segment]
        sub ax, [load_segment]
        dec cx
        shr ax, cl
        inc ax                          ; the last sector may reach into the display
        mov si, no_memory
        cmp ax, di
        jb give_up

.track: mov ax, [first_sector]
        div byte [track_sectors]
        mov cl, ah
        mov bl, [track_sectors]
        sub bl, cl
        inc cx
        mov bh, 0
        cmp bx, di
        jbe .count
        mov bx, di
.count: mov bp, bx                      ; as many as this track has
        mov ah, 0
        div byte [sides]
        mov ch, al
        mov dh, ah
        mov dl, 0
        mov si, TRIES
.read:  mov ax, bp
        mov ah, 2
        xor bx, bx
        call diskette
        jnc .advance
        mov ah, 0
        call diskette
        dec si
        jnz .read
        mov si, unreadable
        jmp give_up
.advance:
        add [first_sector], bp
        mov ax, bp
        mov cl, 5
        shl ax, cl
        mov bx, es
        add ax, bx
        mov es, ax
        sub di, bp
        jnz .track
        mov bx, [entry]
        push word [load_segment]
        push di
        retf

diskette:
        push bp
        push cx
        push dx
        push si
        push di
        int 0x13
        pop di
        pop si
        pop dx
        pop cx
        pop bp
        ret

; Prints SI, and leaves it on the screen.
give_up:
        call print
.rest:  hlt
        jmp .rest

print:  lodsb
        test al, al
        jz .done
        mov ah, 0x0E
        mov bx, 7
        push si
        int 0x10
        pop si
        jmp print
.done:  ret

no_system:      db "This disk has no system.", 13, 10, 0
no_memory:      db "This program needs more memory.", 13, 10, 0
unreadable:     db "This disk cannot be read.", 13, 10, 0

        times 0x1F6 - ($ - $$) db 0
load_segment:   dw 0
first_sector:   dw 0
sector_count:   dw 0
entry:          dw 0
        db 0x55, 0xAA
