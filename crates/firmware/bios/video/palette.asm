; Functions 0Bh and 10h: the palette and the border. Both work during the retrace, because
; addressing a palette register blanks the picture.

; Colours from 1 up, a nibble each from the low end.
PALETTE_GREEN_RED_BROWN         equ 0x642
PALETTE_CYAN_MAGENTA_WHITE      equ 0xF53
PALETTE_WHITE                   equ 0xF
PALETTE_BLACK                   equ 0x0

; Function 0Bh, the PC's colour selection.
; BH = 0: BL is the border, and in graphics the background. Otherwise bit 0 of BL picks a palette.
video_set_colours:
        call video_await_retrace
        cli
        test bh, bh
        jnz .palette
        mov [BORDER_COLOUR], bl
        mov [bp + video_caller.al], bl
        mov ah, bl
        mov al, GATE_BORDER
        call video_write_gate
        cmp byte [VIDEO_MODE], FIRST_GRAPHICS_MODE
        jb palette_finish
        mov al, GATE_PALETTE
        call video_write_gate
        jmp palette_finish

.palette:
        mov word [bp + video_caller.ax], (GATE_PALETTE + 4) << 8
        mov al, GATE_PALETTE + 1
        mov ah, [VIDEO_MODE]
        mov ch, 1
        mov si, PALETTE_WHITE
        mov di, PALETTE_BLACK
        cmp ah, MODE_TWO_COLOURS
        je .pick
        mov ch, 3
        mov si, PALETTE_GREEN_RED_BROWN
        mov di, PALETTE_CYAN_MAGENTA_WHITE
        cmp ah, 4
        je .pick
        cmp ah, 5
        je .pick
        cmp ah, 0x0A
        je .pick
        call palette_write_identity
        mov [bp + video_caller.ah], ah
        jmp palette_finish
.pick:  test bl, 1
        jz .write
        mov si, di
.write: call palette_write_nibbles
palette_finish:
        call video_release_palette
        sti
        ret

; Function 10h. AL = 0: palette register BL takes BH. 1: the border takes BH.
; 2: all sixteen registers and then the border are loaded from DS:DX. IBM's manual says ES:DX,
; but its ROM does this.
video_set_palette:
        cmp al, 2
        ja .done
        mov byte [bp + video_caller.al], 0
        mov ah, al
        mov si, dx
        call video_await_fresh_retrace
        cli
        cmp ah, 1
        ja .all
        mov al, GATE_BORDER
        je .one
        mov al, bl
        and al, GATE_PALETTE_SIZE - 1
        or al, GATE_PALETTE
.one:   mov ah, bh
        call video_write_gate
        jmp palette_finish

.all:   mov ds, [bp + video_caller.ds]
        in al, dx
        mov ah, GATE_PALETTE
        mov cx, GATE_PALETTE_SIZE
.next:  mov al, ah
        out dx, al
        lodsb
        out dx, al
        inc ah
        loop .next
        mov [bp + video_caller.ah], ah
        mov bh, [si]
        mov al, GATE_BORDER
        jmp .one
.done:  ret

; Writes CH colours from SI, low nibble first, from gate array register AL on, and advances AL.
; Changes AH, CX, DX and SI.
palette_write_nibbles:
        mov cl, 4
.next:  mov dx, si
        mov ah, dl
        and ah, 0x0F
        call video_write_gate
        shr si, cl
        inc ax
        dec ch
        jnz .next
        ret

; Gives each palette register from AL on its own number as its colour. Changes AX and DX.
palette_write_identity:
        mov ah, al
        mov dx, GATE_ARRAY
        in al, dx
.next:  mov al, ah
        out dx, al
        and al, 0x0F
        out dx, al
        inc ah
        cmp ah, GATE_PALETTE + GATE_PALETTE_SIZE
        jb .next
        ret
