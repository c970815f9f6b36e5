; Functions 0Ch and 0Dh: the dot at column CX, row DX. Text modes are taken for mode 8.

COLOUR_XOR              equ 0x80

; Function 0Ch: AL = colour, with bit 7 set to XOR it with the screen.
video_write_dot:
        mov bl, al
        call dot_locate
        mov al, bl
        call video_solid_word
        mov cx, [es:di]
        test bl, COLOUR_XOR
        jnz .flip
        xor ax, cx
.flip:  and ax, dx
        xor ax, cx
        stosw
        ret

; Function 0Dh: returns AL = colour, and AH = the dot's bits in its byte.
video_read_dot:
        push bp
        call dot_locate
        mov bh, dl
        and dx, [es:di]
        shl dx, cl                      ; as if it were the leftmost dot
        xchg ax, dx
        cmp bp, video_layouts.mode_a
        jne .packed
        rol ax, 1                       ; the odd byte's bit to bit 0, the even byte's to bit 8
        add al, al
        or al, ah
        jmp .found
.packed:
        mov cl, [cs:bp + video_layout.dot_shift]
        mov ah, 1
        shl ah, cl
        mov cl, ah
        rol al, cl
.found: pop bp
        mov ah, bh
        mov [bp + video_caller.ax], ax
        ret

; Returns CS:BP = layout, ES:DI = the dot's word, DX = its bits, CL = their distance from the
; leftmost dot's. Changes AX, CH and SI.
dot_locate:
        call video_find_layout
        mov ah, dl
        and ah, [cs:bp + video_layout.bank_mask]
        xor dl, ah
        mov al, 40                      ; 80 bytes for two lines, or 160 for four
        xchg ax, dx
        mul dl
        ror dh, 1                       ; the bank goes to bits 13 and 14
        ror dh, 1
        ror dh, 1
        add ah, dh
        xchg ax, cx
        mov di, cx
        mov cl, [cs:bp + video_layout.dot_shift]
        shl ax, cl                      ; bits from the left edge
        mov cl, al
        and cl, 7
        shr ax, 1
        shr ax, 1
        shr ax, 1
        add di, ax
        cmp bp, video_layouts.mode_a
        jne .mask
        add di, ax
.mask:  mov dx, [cs:bp + video_layout.first_dot]
        shr dx, cl
        ret
