; Functions 01h to 03h: the cursor.

; Function 01h: CH = first line, CL = last line.
video_set_cursor_shape:
        cmp byte [VIDEO_MODE], FIRST_GRAPHICS_MODE
        jb .store
        or ch, CRTC_CURSOR_HIDDEN
.store: mov [CURSOR_SHAPE], cx
        mov al, CRTC_CURSOR_SHAPE
        call video_write_crtc_pair
        jmp return_crtc_pair

; Function 02h: BH = page, DH = row, DL = column.
video_set_cursor:
        call cursor_of_page
        mov [si], dx
        cmp bh, [ACTIVE_PAGE]
        je cursor_show_and_return
        ret

cursor_show_and_return:
        call cursor_show
; After video_write_crtc_pair, returns AH = the first register and AL = the second's value.
return_crtc_pair:
        dec ax
        xchg al, ah
        mov [bp + video_caller.ax], ax
        ret

; Moves the 6845's cursor to row DH, column DL of the active page.
cursor_show:
        call video_cell_number
        mov cx, [PAGE_OFFSET]
        shr cx, 1
        add cx, ax
        mov al, CRTC_CURSOR_ADDRESS
        jmp video_write_crtc_pair

; Function 03h: BH = page. Returns DH = row, DL = column, CX = shape, AX = the caller's DX.
video_get_cursor:
        mov [bp + video_caller.ax], dx
        call cursor_of_page
        lodsw
        mov [bp + video_caller.dx], ax
        mov ax, [CURSOR_SHAPE]
        mov [bp + video_caller.cx], ax
        ret

; Points SI at the cursor of page BH.
cursor_of_page:
        xchg ax, si
        mov al, bh
        and ax, TEXT_PAGES - 1
        add ax, ax
        add al, CURSORS
        xchg ax, si
        ret
