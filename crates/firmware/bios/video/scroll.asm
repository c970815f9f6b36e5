; Functions 06h and 07h: scroll the window from row CH, column CL to row DH, column DL by AL rows.
; BH is the attribute of the new rows, or in graphics their fill byte.
;
; A count of 0, or of more rows than the window has, clears it. The window is cut to the screen,
; except that text may go below it, where programs that reprogram the 6845 have more rows.

; The work is a series of lines, each a run of bytes in every bank. The plan is kept on the stack.
struc scroll_plan
.fill:          resw 1
.run:           resw 1                  ; bytes
.line_step:     resw 1                  ; bytes from a line to the one below
.banks:         resb 1
.lines_per_row: resb 1
.rows:          resb 1
.moved_by:      resb 1                  ; rows
.downwards:     resw 1
endstruc

video_scroll_down:
        mov si, 1
        jmp scroll_and_return
video_scroll_up:
        xor si, si
; Text returns AX = the blank cell and BP = a row's bytes. Graphics return AL = the fill byte and
; AH = 0, or after clearing upwards the high byte of the corner's place, counted in cells a line.
scroll_and_return:
        push ax
        cmp byte [VIDEO_MODE], FIRST_GRAPHICS_MODE
        jae .graphics
        call return_row_bytes
        mov ah, bh
        mov al, ' '
        jmp .store
.graphics:
        mov ah, 0
        or ax, si
        mov ah, 0
        jnz .fill
        mov al, [VIDEO_COLUMNS]
        mul ch
        add ax, ax
        cmp byte [VIDEO_MODE], FIRST_32K_MODE
        jae .column
        add ax, ax
.column:
        add al, cl
        adc ah, 0
.fill:  mov al, bh
.store: mov [bp + video_caller.ax], ax
        pop ax
; SI is 1 to scroll down, or 0.
scroll_window:
        mov ah, [VIDEO_COLUMNS]
        dec ah
        cmp dl, ah
        jbe .right_edge
        mov dl, ah
.right_edge:
        cmp byte [VIDEO_MODE], FIRST_GRAPHICS_MODE
        jb .bottom_edge
        cmp dh, SCREEN_ROWS - 1
        jbe .bottom_edge
        mov dh, SCREEN_ROWS - 1
.bottom_edge:
        sub dl, cl
        jb .done
        sub dh, ch
        jb .done
        inc dl                          ; DL = width, DH = height
        add dh, 1
        sbb dh, 0                       ; 256 rows will not fit in the byte
        mov ah, dh
        dec al
        cmp al, dh
        jae .counted
        mov ah, al
        inc ah
.counted:
        mov al, dh
        push si                         ; .downwards
        push ax                         ; .rows and .moved_by
        mov dh, 0
        cmp byte [VIDEO_MODE], FIRST_GRAPHICS_MODE
        jae .graphics
        call scroll_measure_text
        jmp .planned
.graphics:
        call scroll_measure_graphics
.planned:
        push cx                         ; .banks and .lines_per_row
        push ax                         ; .line_step
        push dx                         ; .run
        push bx                         ; .fill
        mov bp, sp
        call scroll_by_plan
        add sp, scroll_plan_size
.done:  ret

; Returns the bytes in a row of text in the caller's BP. Changes AX.
return_row_bytes:
        mov ax, [VIDEO_COLUMNS]
        add ax, ax
        mov [bp + video_caller.bp], ax
        ret

; These two take the corner in CX, the width in DX and the caller's BH. They return the corner at
; ES:DI, AX = line step, BX = fill, CL = banks, CH = lines in a row and DX = run.

scroll_measure_text:
        xchg cx, dx
        call video_cell_number
        add ax, ax
        add ax, [PAGE_OFFSET]
        xchg ax, di
        mov dx, cx
        add dx, dx
        mov ax, [VIDEO_COLUMNS]
        add ax, ax
        mov bl, ' '
        mov cx, 0x0101
        ret

scroll_measure_graphics:
        call video_find_layout
        xchg ax, cx
        call video_graphics_cell
        mov cl, [cs:bp + video_layout.cell_shift]
        shl dx, cl
        mov bl, bh
        mov cl, [cs:bp + video_layout.bank_mask]
        inc cx
        mov ch, 6                       ; two banks have four lines of a row each, and four have two
        sub ch, cl
        mov ax, [cs:bp + video_layout.line_bytes]
        cmp ax, dx
        jne .done
        mov ax, GRAPHICS_ROW_BYTES      ; at full width a row's lines join into one run
        mov dx, ax
        mov ch, 1
.done:  ret

; Carries out the plan at SS:BP on the window whose corner is at ES:DI.
scroll_by_plan:
        push es
        pop ds
        cmp word [bp + scroll_plan.downwards], 0
        je .directed
        mov al, [bp + scroll_plan.rows] ; start from the last line and step backwards
        mul byte [bp + scroll_plan.lines_per_row]
        dec ax
        mul word [bp + scroll_plan.line_step]
        add di, ax
        neg word [bp + scroll_plan.line_step]
.directed:
        mov al, [bp + scroll_plan.moved_by]
        mov bl, [bp + scroll_plan.rows]
        sub bl, al
        mul byte [bp + scroll_plan.lines_per_row]
        push ax                         ; lines to fill
        mul word [bp + scroll_plan.line_step]
        add ax, di
        xchg ax, si
        xchg ax, bx
        mul byte [bp + scroll_plan.lines_per_row]
        mov dx, [bp + scroll_plan.run]
        cmp byte [bp + scroll_plan.banks], 1
        jne scroll_banks

        mov bx, [bp + scroll_plan.line_step]
        sub bx, dx
        shr dx, 1
        test ax, ax
        jz .blank
.copy:  mov cx, dx
        rep movsw
        add si, bx
        add di, bx
        dec ax
        jnz .copy
.blank: pop si
        mov ax, [bp + scroll_plan.fill]
.fill:  mov cx, dx
        rep stosw
        add di, bx
        dec si
        jnz .fill
        ret

; The graphics half of scroll_by_plan: AL lines are copied from SI, then the lines counted on the
; stack are filled. All banks of a line move together, so that the picture does not comb.
scroll_banks:
        mov bx, VIDEO_BANK_SIZE
        sub bx, dx                      ; from the end of a run to the same run in the next bank
        mov ah, [bp + scroll_plan.banks]
        mov cl, 5
        shl ah, cl
        sub [bp + scroll_plan.line_step + 1], ah        ; the step now also undoes the banks
        test al, al
        jz .blank
.copy_line:
        mov ah, [bp + scroll_plan.banks]
.copy:  mov cx, dx
        shr cx, 1
        rep movsw
        jnc .copied
        movsb
.copied:
        add si, bx
        add di, bx
        dec ah
        jnz .copy
        mov cx, [bp + scroll_plan.line_step]
        add si, cx
        add di, cx
        dec al
        jnz .copy_line
.blank: pop si
        mov bx, dx
        mov ax, [bp + scroll_plan.fill]
.fill_line:
        mov dl, [bp + scroll_plan.banks]
.fill:  mov cx, bx
        shr cx, 1
        rep stosw
        jnc .filled
        stosb
.filled:
        sub di, bx
        add di, VIDEO_BANK_SIZE
        dec dl
        jnz .fill
        add di, [bp + scroll_plan.line_step]
        dec si
        jnz .fill_line
        ret
