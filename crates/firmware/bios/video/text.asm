; Functions 08h to 0Ah: the character at the cursor. Graphics modes go on to glyphs.asm.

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
        mov [bp + video_caller.al], al
        ret

; Function 09h: AL = character, BH = page, BL = attribute or colour, CX = count.
video_write_cells:
        cmp byte [VIDEO_MODE], FIRST_GRAPHICS_MODE
        jae text_as_glyphs
        call text_at_cursor
        mov ah, bl
        rep stosw
        ret

; Function 0Ah: the same, but text keeps its attributes.
video_write_characters:
        cmp byte [VIDEO_MODE], FIRST_GRAPHICS_MODE
        jae text_as_glyphs
        call text_at_cursor
        jcxz .done
.next:  stosb
        inc di
        loop .next
.done:  ret

text_as_glyphs:
        jmp glyph_write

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
