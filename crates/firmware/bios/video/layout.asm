; How each mode arranges its memory.
;
; Graphics lines take turns among two or four banks of 8K, and a row of characters is 320 bytes
; of each bank. Mode 0Ah is planar: eight dots have bit 0 in an even byte and bit 1 in the next.

VIDEO_BANK_SIZE         equ 0x2000
GRAPHICS_ROW_BYTES      equ 320

struc video_layout
.line_bytes:    resw 1
.bank_mask:     resb 1                  ; banks - 1
.cell_shift:    resb 1                  ; log2 of a character's width in bytes
.dot_shift:     resb 1                  ; log2 of the bits that a dot has in one byte
.first_dot:     resw 1                  ; the bits of a word that hold its leftmost dot
.top_colour:    resw 1
.solid_words:   resw 1                  ; table: for each colour, a word of such dots
.put:           resw 1                  ; routines that draw a glyph and read a line of one
.get_line:      resw 1
endstruc

%macro VIDEO_LAYOUT 9
        dw %1
        db %2, %3, %4
        dw %5, %6, %7, %8, %9
%endmacro

video_layouts:
.mode_4: VIDEO_LAYOUT  80, 1, 1, 1, 0x00C0,  3, .solid_2, glyph_put_2, glyph_get_2
.mode_6: VIDEO_LAYOUT  80, 1, 0, 0, 0x0080,  1, .solid_1, glyph_put_1, glyph_get_1
.mode_8: VIDEO_LAYOUT  80, 1, 2, 2, 0x00F0, 15, .solid_4, glyph_put_4, glyph_get_4
.mode_9: VIDEO_LAYOUT 160, 3, 2, 2, 0x00F0, 15, .solid_4, glyph_put_4, glyph_get_4
.mode_a: VIDEO_LAYOUT 160, 3, 1, 0, 0x8080,  3, .solid_planar, glyph_put_planar, glyph_get_planar

.by_mode:
        times 4 dw .mode_8
        dw .mode_4, .mode_4, .mode_6, .mode_6, .mode_8, .mode_9, .mode_a

.solid_1:
        dw 0x0000, 0xFFFF
.solid_2:
        dw 0x0000, 0x5555, 0xAAAA, 0xFFFF
.solid_4:
        dw 0x0000, 0x1111, 0x2222, 0x3333, 0x4444, 0x5555, 0x6666, 0x7777
        dw 0x8888, 0x9999, 0xAAAA, 0xBBBB, 0xCCCC, 0xDDDD, 0xEEEE, 0xFFFF
.solid_planar:
        dw 0x0000, 0x00FF, 0xFF00, 0xFFFF

; Points CS:BP at the current graphics layout and ES at its memory. Changes SI.
video_find_layout:
        xchg ax, si
        mov al, [VIDEO_MODE]
        cmp al, FIRST_32K_MODE
        jb .look_up
        mov ah, [PAGE_REGISTER_COPY]    ; the window shows only 16K, so use the real address
        and ax, PAGE_CPU_FIELD << 8
        shr ax, 1
        mov es, ax
        mov al, FIRST_32K_MODE
        cmp al, [VIDEO_MODE]
        adc al, 0                       ; any higher number is taken as mode 0Ah
.look_up:
        cbw
        add ax, ax
        xchg ax, si
        mov bp, [cs:video_layouts.by_mode + si]
        ret

; Returns in AX a word of dots in colour AL, for the layout at CS:BP. Changes SI.
video_solid_word:
        and ax, [cs:bp + video_layout.top_colour]
        add ax, ax
        add ax, [cs:bp + video_layout.solid_words]
        xchg ax, si
        cs lodsw
        ret

; Returns in DI the offset of graphics row AH, column AL, for the layout at CS:BP.
; Changes AX and CL.
video_graphics_cell:
        mov di, ax
        and di, 0x00FF
        mov cl, [cs:bp + video_layout.cell_shift]
        shl di, cl
        mov al, 0                       ; 320 = 256 + 64
        add di, ax
        shr ax, 1
        shr ax, 1
        add di, ax
        ret

; Returns in AX the number of cells before row DH, column DL of a page.
video_cell_number:
        mov al, [VIDEO_COLUMNS]
        mul dh
        add al, dl
        adc ah, 0
        ret
