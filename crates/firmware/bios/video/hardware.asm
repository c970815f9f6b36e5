; Access to the 6845 and the gate array. Each takes an index and then data, so interrupts are held
; off in between.

RETRACE_POLLS           equ 0x1000      ; about two frames: a stopped 6845 must not hang the caller

; Writes CH to 6845 register AL and CL to the next. Changes AX and DX; enables interrupts.
video_write_crtc_pair:
        mov dx, CRTC_INDEX
        mov ah, ch
        cli
        out dx, ax                      ; the 8088 sends AL to the index port, then AH to the data
        inc ax
        mov ah, cl
        out dx, ax
        sti
        ret

; Writes AH to gate array register AL. Changes DX. Interrupts must be off.
video_write_gate:
        mov dx, GATE_ARRAY
        push ax
        in al, dx                       ; a read makes the next write an index
        pop ax
        out dx, al
        xchg al, ah
        out dx, al
        xchg al, ah
        ret

; The screen shows one flat colour while a palette register is addressed, so address another.
; Changes AL and DX.
video_release_palette:
        mov dx, GATE_ARRAY
        in al, dx
        mov al, GATE_MODE_1
        out dx, al
        in al, dx
        ret

; Waits for a vertical retrace to begin, or to be under way. Both change AL, CX and DX.
video_await_fresh_retrace:
        mov dx, GATE_ARRAY
        mov cx, RETRACE_POLLS
.poll:  in al, dx
        test al, GATE_RETRACE
        loopnz .poll
video_await_retrace:
        mov dx, GATE_ARRAY
        mov cx, RETRACE_POLLS
.poll:  in al, dx
        test al, GATE_RETRACE
        loopz .poll
        ret
