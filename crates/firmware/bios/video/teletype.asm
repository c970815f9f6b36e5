; Function 0Eh: writes character AL on the active page and moves the cursor on, as a terminal
; would. BL is the colour in graphics modes.

TELETYPE_BELL           equ 0x07
TELETYPE_BACKSPACE      equ 0x08
TELETYPE_LINE_FEED      equ 0x0A
TELETYPE_RETURN         equ 0x0D

video_teletype:
        mov bh, [ACTIVE_PAGE]
        cmp al, TELETYPE_RETURN
        jbe .control
.print: cmp byte [VIDEO_MODE], FIRST_GRAPHICS_MODE
        jae .draw
        call text_at_cursor
        stosb
.advance:
        mov dx, [si]
        inc dl
        cmp dl, [VIDEO_COLUMNS]
        jb .move
        mov dl, 0
.line_feed:
        cmp dh, SCREEN_ROWS - 1
        je .scroll
        inc dh
.move:  mov [si], dx
        jmp cursor_show

.draw:  mov cx, 1
        call glyph_write
        mov bh, [ACTIVE_PAGE]
        call cursor_of_page
        jmp .advance

.control:
        call cursor_of_page
        mov dx, [si]
        cmp al, TELETYPE_LINE_FEED
        je .line_feed
        cmp al, TELETYPE_RETURN
        je .margin
        cmp al, TELETYPE_BACKSPACE
        je .backspace
        cmp al, TELETYPE_BELL
        jne .print
        jmp beep
.backspace:
        sub dl, 1
        jnc .move
.margin:
        mov dl, 0
        jmp .move

.scroll:
        call .move
        mov al, 0
        cmp byte [VIDEO_MODE], FIRST_GRAPHICS_MODE
        jae .fill_chosen
        call return_row_bytes
        call text_at_cursor
        mov al, [es:di + 1]
.fill_chosen:
        mov bh, al
        mov al, 1
        xor cx, cx
        mov dx, (SCREEN_ROWS - 1) << 8 | 0xFF   ; cut to the screen's width
        xor si, si
        jmp scroll_window
