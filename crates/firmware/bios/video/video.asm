; INT 10h: the display.
;
; Each function is a near routine, entered with the caller's AX, BX, CX and DX, DS at the data
; area, ES at the B800h window and BP at the caller's saved registers. It may change any register,
; and returns results by storing them through BP.
;
; IBM's ROM leaves working values in AX, and sometimes in BP and DX. The functions store the same
; ones, so that a program which counts on those registers fails here as it does there. Unless a
; function stores another, AH comes back as the mode.

%include "video/registers.inc"

VIDEO_WINDOW            equ 0xB800
SCREEN_ROWS             equ 25
FIRST_GRAPHICS_MODE     equ 4
MODE_TWO_COLOURS        equ 6
FIRST_32K_MODE          equ 9
TEXT_PAGES              equ 8

struc video_caller
.bp:    resw 1
.ax:
.al:    resb 1
.ah:    resb 1
.bx:
.bl:    resb 1
.bh:    resb 1
.cx:
.cl:    resb 1
.ch:    resb 1
.dx:    resw 1
.si:    resw 1
.di:    resw 1
.ds:    resw 1
.es:    resw 1
.return_frame:  resw 3
endstruc

video_functions:
        dw video_set_mode               ; 00
        dw video_set_cursor_shape       ; 01
        dw video_set_cursor             ; 02
        dw video_get_cursor             ; 03
        dw video_read_light_pen         ; 04
        dw video_select_page            ; 05
        dw video_scroll_up              ; 06
        dw video_scroll_down            ; 07
        dw video_read_cell              ; 08
        dw video_write_cells            ; 09
        dw video_write_characters       ; 0A
        dw video_set_colours            ; 0B
        dw video_write_dot              ; 0C
        dw video_read_dot               ; 0D
        dw video_teletype               ; 0E
        dw video_get_mode               ; 0F
        dw video_set_palette            ; 10
VIDEO_FUNCTION_COUNT    equ ($ - video_functions) / 2

video_service:
        sti
        cmp ah, VIDEO_FUNCTION_COUNT
        jae .done
        cld
        push es
        push ds
        push di
        push si
        push dx
        push cx
        push bx
        push ax
        push bp
        mov bp, sp
        mov si, DATA_SEGMENT
        mov ds, si
        mov si, VIDEO_WINDOW
        mov es, si
        mov si, ax
        mov al, [VIDEO_MODE]
        mov [bp + video_caller.ah], al
        mov al, ah
        cbw
        add ax, ax
        xchg ax, si
        call [cs:video_functions + si]
        pop bp
        pop ax
        pop bx
        pop cx
        pop dx
        pop si
        pop di
        pop ds
        pop es
.done:  iret

%include "video/layout.asm"
%include "video/hardware.asm"
%include "video/mode.asm"
%include "video/cursor.asm"
%include "video/pages.asm"
%include "video/text.asm"
%include "video/dots.asm"
%include "video/glyphs.asm"
%include "video/scroll.asm"
%include "video/teletype.asm"
%include "video/palette.asm"
%include "video/light_pen.asm"
