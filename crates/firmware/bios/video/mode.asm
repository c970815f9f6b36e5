; Functions 00h and 0Fh: set and report the mode.

MODE_KEEP_MEMORY        equ 0x80
MODE_MONOCHROME         equ 7           ; the PC's other adapter
MODE_LAST               equ 0x0A
BLANK_CELL              equ 0x0F20
SEGMENT_OF_32K_MODES    equ 0x1800
PARAMETERS_VECTOR       equ 0x1D * 4

struc video_mode
.columns:       resb 1
.page_length:   resb 1                  ; high byte
.mode_1:        resb 1
.palette_mask:  resb 1
.mode_2:        resb 1
.pages:         resb 1                  ; for port 3DFh on a 128K machine
.timing:        resb 1                  ; offset in the INT 1Dh table
.palette:       resw 1                  ; colours 0 to 3, a nibble each from the low end
endstruc

%macro VIDEO_MODE_ROW 8
        db %1, %2 >> 8, %3, %4, %5, %6, %7 * CRTC_WRITABLE_COUNT
        dw %8
%endmacro

video_modes:
        VIDEO_MODE_ROW 40, 0x0800, 0x0C, 0x0F, 0x02, 0x3F, 0, 0x3210    ; 0: text, no colour burst
        VIDEO_MODE_ROW 40, 0x0800, 0x08, 0x0F, 0x02, 0x3F, 0, 0x3210    ; 1: text
        VIDEO_MODE_ROW 80, 0x1000, 0x0D, 0x0F, 0x02, 0x3F, 1, 0x3210    ; 2: text, no colour burst
        VIDEO_MODE_ROW 80, 0x1000, 0x09, 0x0F, 0x02, 0x3F, 1, 0x3210    ; 3: text
        VIDEO_MODE_ROW 40, 0x4000, 0x0A, 0x03, 0x00, 0x7F, 2, 0xF530    ; 4: 320x200x4
        VIDEO_MODE_ROW 40, 0x4000, 0x0E, 0x03, 0x00, 0x7F, 2, 0xF530    ; 5: the same, no burst
        VIDEO_MODE_ROW 80, 0x4000, 0x0E, 0x01, 0x08, 0x7F, 2, 0x00F0    ; 6: 640x200x2
        times video_mode_size db 0                                      ; 7: absent
        VIDEO_MODE_ROW 20, 0x4000, 0x1A, 0x0F, 0x00, 0x7F, 2, 0x3210    ; 8: 160x200x16
        VIDEO_MODE_ROW 40, 0x8000, 0x1B, 0x0F, 0x00, 0xF6, 3, 0x3210    ; 9: 320x200x16
        VIDEO_MODE_ROW 80, 0x8000, 0x0B, 0x03, 0x00, 0xF6, 3, 0xF530    ; A: 640x200x4

; Function 0Fh: returns AL = mode, AH = columns, BH = active page.
video_get_mode:
        mov ax, [VIDEO_MODE]            ; the columns follow it
        mov [bp + video_caller.ax], ax
        mov al, [ACTIVE_PAGE]
        mov [bp + video_caller.bh], al
        ret

; Function 00h: AL = mode, with bit 7 set to leave memory as it is.
; It never waits for the display, which at power-on may not be running yet.
video_set_mode:
        and al, ~MODE_KEEP_MEMORY & 0xFF
        call mode_choose
        call mode_record
        mov al, GATE_MODE_1
        mov ah, [MODE_CONTROL_COPY]
        and ah, ~GATE_VIDEO_ENABLE
        cli
        call video_write_gate
        call mode_program_crtc
        call mode_program_gate_array
        call mode_load_palette
        sti
        test byte [bp + video_caller.al], MODE_KEEP_MEMORY
        jnz .show
        call mode_clear_memory
.show:  mov al, GATE_MODE_1
        mov ah, [cs:bx + video_mode.mode_1]
        mov [MODE_CONTROL_COPY], ah
        cli
        call video_write_gate
        sti
        mov word [bp + video_caller.ax], 0
        ret

; Stores mode AL, or 0 if this machine cannot show it, and points CS:BX at its row.
mode_choose:
        cmp al, MODE_LAST
        ja .refuse
        cmp al, MODE_MONOCHROME
        je .refuse
        mov [VIDEO_MODE], al
        mov ah, video_mode_size
        mul ah
        add ax, video_modes
        xchg ax, bx
        test byte [cs:bx + video_mode.mode_1], GATE_HIGH_BANDWIDTH
        jz .done
        cmp word [TRUE_KB], 128
        jb .refuse
.done:  ret
.refuse:
        mov al, 0
        jmp mode_choose

; Resets the data area for the mode at CS:BX.
mode_record:
        push ds
        pop es
        mov di, VIDEO_COLUMNS
        mov al, [cs:bx + video_mode.columns]
        cbw
        stosw
        mov al, 0
        mov ah, [cs:bx + video_mode.page_length]
        stosw
        xor ax, ax
        mov cx, 1 + TEXT_PAGES          ; the page offset, then the cursors
        rep stosw
        mov [ACTIVE_PAGE], al
        mov [BORDER_COLOUR], al
        mov word [CRTC_ADDRESS], CRTC_INDEX
        and byte [SCREEN_SHIFT], 0x0F
        mov al, [cs:bx + video_mode.pages]
        cmp word [TRUE_KB], 128
        jae .pages
        and al, ~PAGE_UPPER_64K
.pages: mov [PAGE_REGISTER_COPY], al
        ret

; Loads the 6845 for the mode at CS:BX from the table behind INT 1Dh.
mode_program_crtc:
        xor ax, ax
        mov es, ax
        les si, [es:PARAMETERS_VECTOR]
        mov al, [cs:bx + video_mode.timing]
        add si, ax
        mov al, [es:si + CRTC_HSYNC_POSITION]
        mov [HSYNC_POSITION_COPY], al
        mov ax, [es:si + CRTC_CURSOR_SHAPE]
        mov [CURSOR_SHAPE], ax          ; the wrong way round, as IBM's ROM stores it
        mov dx, CRTC_INDEX
        mov al, 0
.next:  mov ah, [es:si]
        inc si
        out dx, ax
        inc ax
        cmp al, CRTC_WRITABLE_COUNT
        jb .next
        ret

; Switches the gate array to the mode at CS:BX, with the picture still off.
;
; The gate array also times and refreshes the RAM, and may change bandwidth only while it is held
; in reset. For that moment nothing may touch RAM: no stack, no interrupt and no NMI.
mode_program_gate_array:
        in al, PPI_B
        and al, ~PPI_B_TEXT_MODE
        cmp byte [VIDEO_MODE], FIRST_GRAPHICS_MODE
        jae .steer
        or al, PPI_B_TEXT_MODE
.steer: out PPI_B, al
        mov al, GATE_PALETTE_MASK
        mov ah, [cs:bx + video_mode.palette_mask]
        call video_write_gate
        mov ax, GATE_BORDER             ; black
        call video_write_gate
        mov al, GATE_MODE_2
        mov ah, [cs:bx + video_mode.mode_2]
        call video_write_gate
        call .refresh_ram
        mov ah, [cs:bx + video_mode.mode_1]
        and ah, ~GATE_VIDEO_ENABLE
        mov cl, [PAGE_REGISTER_COPY]

        mov al, 0
        out NMI_CONTROL, al
        in al, dx
        mov al, GATE_RESET
        out dx, al
        mov al, GATE_SYNCHRONOUS_RESET
        out dx, al
        mov al, GATE_MODE_1
        out dx, al
        mov al, ah
        out dx, al
        mov dl, PAGE_REGISTER & 0xFF
        mov al, cl
        out dx, al
        mov dl, GATE_ARRAY & 0xFF
        mov al, GATE_RESET
        out dx, al
        mov al, 0
        out dx, al
        mov al, NMI_ENABLE
        out NMI_CONTROL, al

.refresh_ram:                           ; 512 bytes in a row reach every row of the chips
        xor si, si
        mov cx, 256
        rep lodsw
        ret

; Loads the first palette of the mode at CS:BX.
mode_load_palette:
        mov si, [cs:bx + video_mode.palette]
        mov al, GATE_PALETTE
        mov ch, 4
        call palette_write_nibbles
        call palette_write_identity
        jmp video_release_palette

mode_clear_memory:
        mov dx, VIDEO_WINDOW
        mov cx, 0x4000 / 2
        mov ax, BLANK_CELL
        cmp byte [VIDEO_MODE], FIRST_GRAPHICS_MODE
        jb .fill
        xor ax, ax
        cmp byte [VIDEO_MODE], FIRST_32K_MODE
        jb .fill
        mov dx, SEGMENT_OF_32K_MODES
        add cx, cx
.fill:  mov es, dx
        xor di, di
        rep stosw
        ret
