; Function 04h: the light pen. Returns AH = 0 unless it is pressed and has seen the beam; then
; AH = 1, DH = row, DL = column, CH = line and BX = dot. With no pen, DX is the gate array's port
; and AL its status.

struc pen_scale
.lag:           resb 1                  ; 6845 addresses that pass before the pen's pulse arrives
.row_addresses: resb 1                  ; addresses in a 6845 row
.line_shift:    resb 1                  ; log2 of the lines in that row
.dot_shift:     resb 1                  ; log2 of the dots in an address
.dot_mask:      resb 1                  ; high-bandwidth graphics resolve only every other address
endstruc

pen_scales:
        times 2 db 3, 40, 3, 3, 0xFF    ; 0, 1
        times 2 db 5, 80, 3, 3, 0xFF    ; 2, 3
        times 2 db 3, 40, 1, 3, 0xFF    ; 4, 5
        times 2 db 3, 40, 1, 4, 0xFF    ; 6, and the absent 7
        db 2, 40, 1, 2, 0xFF            ; 8
        db 3, 80, 2, 2, 0xF8            ; 9
        db 4, 80, 2, 3, 0xF0            ; A

video_read_light_pen:
        mov byte [bp + video_caller.ah], 0
        mov dx, GATE_ARRAY
        in al, dx
        mov [bp + video_caller.al], al
        mov [bp + video_caller.dx], dx
        test al, GATE_PEN_SWITCH_OPEN
        jnz .rearm
        test al, GATE_PEN_TRIGGERED
        jz .done
        call pen_report
.rearm: mov dx, LIGHT_PEN_CLEAR
        out dx, al
.done:  ret

pen_report:
        mov al, [VIDEO_MODE]
        cmp al, MODE_LAST
        ja .done
        mov ah, pen_scale_size
        mul ah
        add ax, pen_scales
        xchg ax, si

        mov dx, CRTC_INDEX
        mov al, CRTC_LIGHT_PEN
        cli
        out dx, al
        inc dx
        in al, dx
        mov ah, al
        dec dx
        mov al, CRTC_LIGHT_PEN + 1
        out dx, al
        inc dx
        in al, dx
        sti

        mov bx, [PAGE_OFFSET]
        shr bx, 1
        add bl, [cs:si + pen_scale.lag]
        adc bh, 0
        xor dx, dx
        sub ax, bx
        jnc .split
        xor ax, ax
.split: mov bl, [cs:si + pen_scale.row_addresses]
        mov bh, 0
        div bx
        mov cl, [cs:si + pen_scale.line_shift]
        shl ax, cl
        mov cl, [cs:si + pen_scale.dot_shift]
        shl dx, cl
        and dl, [cs:si + pen_scale.dot_mask]
        mov [bp + video_caller.bx], dx
        mov ch, al                      ; IBM's ROM leaves its own shift in CL,
        cmp byte [VIDEO_MODE], FIRST_32K_MODE
        sbb cl, -1
        mov [bp + video_caller.cx], cx
        cmp byte [VIDEO_MODE], FIRST_GRAPHICS_MODE
        jb .line
        shr ch, 1                       ; and in graphics half the line in AL
.line:  mov [bp + video_caller.al], ch
        mov cl, 3
        shr ax, cl
        shr dx, cl
        mov dh, al
        mov [bp + video_caller.dx], dx
        mov byte [bp + video_caller.ah], 1
.done:  ret
