; Functions 08h to 0Ah: the character at the cursor. Graphics modes go on to glyphs.asm.

IBM_READ_DEPTH          equ 0x1C        ; in graphics, IBM's ROM leaves BP this far below the caller's SP

; Function 08h: BH = page. Returns AL = character, AH = attribute.
video_read_cell:
        cmp byte [VIDEO_MODE], FIRST_GRAPHICS_MODE
        jae .graphics
        call text_at_cursor
        mov ax, [es:di]
        mov [bp + video_caller.ax], ax
        ret
.graphics:
        push bp
        call glyph_read
        pop bp
        mov [bp + video_caller.ax], ax
        lea ax, [bp + video_caller_size - IBM_READ_DEPTH]
        mov [bp + video_caller.bp], ax
        ret

; Function 09h: AL = character, BH = page, BL = attribute or colour, CX = count.
video_write_cells:
        cmp byte [VIDEO_MODE], FIRST_GRAPHICS_MODE
        jae text_as_glyphs
        call text_at_cursor
        mov ah, bl
        mov [bp + video_caller.ah], ah
        rep stosw
        ret

; Function 0Ah: the same, but text keeps its attributes.
video_write_characters:
        cmp byte [VIDEO_MODE], FIRST_GRAPHICS_MODE
        jae text_as_glyphs
        call text_at_cursor
        mov dx, [si]
        xchg ax, bx
        call video_cell_number
        add ax, ax
        mov [bp + video_caller.ah], ah
        xchg ax, bx
        jcxz .done
.next:  stosb
        inc di
        loop .next
.done:  ret

; Returns AX = the last two bytes drawn. Mode 6 draws one a line, and AH is then the high byte
; of the glyph's place in its font.
text_as_glyphs:
        jcxz .done
        push bp
        call glyph_write
        pop bp
        xchg al, ah
        cmp byte [VIDEO_MODE], MODE_TWO_COLOURS
        jne .store
        mov ah, [bp + video_caller.al]
        times 3 rol ah, 1
        and ah, GLYPHS_PER_FONT * GLYPH_LINES / 256 - 1
.store: mov [bp + video_caller.ax], ax
.done:  ret

; Returns in DI the offset of the cell under page BH's cursor, and in SI that cursor's address.
; Changes DX.
text_at_cursor:
        xchg ax, di
        call cursor_of_page
        mov dx, [si]
        call video_cell_number
        add ax, ax
        xchg ax, di
        mov dl, bh
        and dl, TEXT_PAGES - 1
        jz .done
.page:  add di, [PAGE_LENGTH]
        dec dl
        jnz .page
.done:  ret
