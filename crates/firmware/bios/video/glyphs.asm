; Characters in graphics modes, at the cursor of page 0. INT 44h points to the glyphs of codes
; 00h to 7Fh, and INT 1Fh to the rest.

GLYPH_LINES             equ 8
GLYPHS_PER_FONT         equ 128
LOW_FONT_VECTOR         equ 0x44 * 4
HIGH_FONT_VECTOR        equ 0x1F * 4

; Moves DI from the end of one line of a cell to the start of the next. CL counts the lines down.
%macro GLYPH_NEXT_LINE 2                ; the cell's width in bytes, the label to repeat from
        add di, VIDEO_BANK_SIZE - %1
        dec cl
        test cl, [cs:bp + video_layout.bank_mask]
        jnz %2
        call glyph_wrap_banks
        jnz %2
%endmacro

; Takes DI from beyond the last bank to the next line of the first. Sets ZF if CL is 0.
glyph_wrap_banks:
        add di, 80 - 2 * VIDEO_BANK_SIZE
        cmp byte [cs:bp + video_layout.bank_mask], 1
        je .done
        add di, 80 - 2 * VIDEO_BANK_SIZE
.done:  test cl, cl
        ret

; Draws character AL, CX times, in colour BL. With bit 7 of BL it is XORed with the screen.
; CX is not 0. Returns in AX the last word stored.
glyph_write:
        push ds
        push cx
        mov bh, al
        call video_find_layout
        mov ax, [CURSORS]
        call video_graphics_cell
        mov al, bl
        call video_solid_word
        xchg ax, dx
        mov ch, bl
        xor ax, ax
        mov ds, ax
        mov si, LOW_FONT_VECTOR
        mov al, bh
        add al, al
        jnc .font
        mov si, HIGH_FONT_VECTOR
.font:  lds si, [si]
        add ax, ax
        add ax, ax
        add si, ax
        pop ax
.next:  push ax
        mov cl, GLYPH_LINES
        call [cs:bp + video_layout.put]
        xchg ax, bx
        sub si, GLYPH_LINES
        sub di, GRAPHICS_ROW_BYTES
        mov cl, [cs:bp + video_layout.cell_shift]
        mov ax, 1
        shl ax, cl
        add di, ax
        pop ax
        dec ax
        jnz .next
        xchg ax, bx
        pop ds
        ret

; Each of these draws CL lines from DS:SI at ES:DI, and leaves DI one row lower. DX is a word of
; the colour, and bit 7 of CH asks for XOR. They change BX, and leave the last word in AX.

%macro GLYPH_STORE_WORD 0
        and ax, dx
        test ch, ch
        jns %%store
        xor ax, [es:di]
%%store:
        stosw
%endmacro

glyph_put_1:                            ; the colour is ignored, and both banks go at once
        lodsw
        test ch, ch
        jns .store
        xor al, [es:di]
        xor ah, [es:di + VIDEO_BANK_SIZE]
.store: mov [es:di + VIDEO_BANK_SIZE], ah
        stosb
        add di, 80 - 1
        sub cl, 2
        jnz glyph_put_1
        ret

glyph_put_2:
        lodsb
        mov bl, al
        mov bh, 0
        add bx, bx
        mov ax, [cs:glyph_doubled + bx]
        GLYPH_STORE_WORD
        GLYPH_NEXT_LINE 2, glyph_put_2
        ret

glyph_put_4:
        mov bl, [si]
        and bx, 0xF0
        times 3 shr bx, 1
        mov ax, [cs:glyph_quadrupled + bx]
        GLYPH_STORE_WORD
        lodsb
        and ax, 0x0F
        add ax, ax
        xchg ax, bx
        mov ax, [cs:glyph_quadrupled + bx]
        GLYPH_STORE_WORD
        GLYPH_NEXT_LINE 4, glyph_put_4
        ret

glyph_put_planar:
        lodsb
        mov ah, al
        GLYPH_STORE_WORD
        GLYPH_NEXT_LINE 2, glyph_put_planar
        ret

; A table of two-byte entries, leftmost dots first, in which each bit of the index is widened.
%macro GLYPH_WIDENING_TABLE 1           ; bits in a dot
%assign %%dots 16 / %1
%assign %%index 0
%rep 1 << %%dots
%assign %%wide 0
%assign %%dot 0
%rep %%dots
%assign %%wide %%wide | (((%%index >> %%dot) & 1) * ((1 << %1) - 1)) << (%%dot * %1)
%assign %%dot %%dot + 1
%endrep
        db %%wide >> 8, %%wide & 0xFF
%assign %%index %%index + 1
%endrep
%endmacro

glyph_doubled:
        GLYPH_WIDENING_TABLE 2
glyph_quadrupled:
        GLYPH_WIDENING_TABLE 4

; Returns in AL the character whose glyph matches the cell's non-zero dots, or 0 if none does.
; AH is 0 after a match in the first font, else the high bytes of the second's vector, ORed.
glyph_read:
        call video_find_layout
        mov ax, [CURSORS]
        call video_graphics_cell
        sub sp, GLYPH_LINES
        mov si, sp
        push ss
        pop ds
        mov cl, GLYPH_LINES
.line:  call [cs:bp + video_layout.get_line]
        mov [si], dl
        inc si
        GLYPH_NEXT_LINE 0, .line
        pop ax
        pop bx
        pop dx
        pop bp
        xor si, si
        mov ds, si
        les di, [LOW_FONT_VECTOR]
        call glyph_search
        je .done
        les di, [HIGH_FONT_VECTOR]
        mov cx, es
        or cx, di
        push cx
        jz .none                        ; a null vector stands for no font
        call glyph_search
        je .second
.none:  xor si, si
.second:
        pop ax
        and ax, 0xFF00
        or si, ax
.done:  xchg ax, si
        ret

; Looks for the lines in AX, BX, DX and BP in the font at ES:DI, adding to SI the number of
; glyphs passed over. Sets ZF on a match.
glyph_search:
        mov cx, GLYPHS_PER_FONT
.next:  cmp bx, [es:di + 2]             ; the middle lines tell most glyphs apart
        je .likely
.skip:  inc si
        add di, GLYPH_LINES
        loop .next
        inc cx
        ret
.likely:
        cmp ax, [es:di]
        jne .skip
        cmp dx, [es:di + 4]
        jne .skip
        cmp bp, [es:di + 6]
        jne .skip
        ret

; Each of these returns in DL a bit for each non-zero dot of the cell's line at ES:DI.
; They change AX.

%macro GLYPH_GATHER_WORD 2              ; bits in a dot, offset of the word
        mov ax, [es:di + %2]
        xchg al, ah
%rep 16 / %1
        cmp ah, 0x100 >> %1             ; carry if the top dot is 0
        adc dl, dl
        times %1 add ax, ax
%endrep
%endmacro

glyph_get_1:
        mov dl, [es:di]
        ret

glyph_get_2:
        GLYPH_GATHER_WORD 2, 0
        not dl
        ret

glyph_get_4:
        GLYPH_GATHER_WORD 4, 0
        GLYPH_GATHER_WORD 4, 2
        not dl
        ret

glyph_get_planar:
        mov dl, [es:di]
        or dl, [es:di + 1]
        ret
