; Text and numbers, in the BIOS's font of 8 by 8 dots.
;
; X is rounded down to a whole byte. A character that is not wholly on the screen is left out.
; Each routine that draws leaves CX after the text and keeps DX, so that another can follow.

GLYPH_BYTES     equ 8 / RUNTIME_DOTS_PER_BYTE
VECTOR_LOW_FONT equ 44h * 4             ; characters 0 to 127
VECTOR_HIGH_FONT equ 1Fh * 4

%ifdef used.number_draw
; number_draw: draws AX in decimal at CX,DX as BL digits, 1 to 5, with zeros in front.
number_draw:
        mov di, number_digits
        mov bh, 0
        mov [bx + di], bh
        call number_format
        mov si, di
        jmp text_draw

        section .bss
number_digits:  resb 6
        section .text
%endif

%ifdef used.number_format
; number_format: writes the last BL decimal digits of AX at DI. It keeps CX, DX and DI.
number_format:
        push dx
        mov bh, 0
        mov si, 10
.digit: xor dx, dx
        div si
        add dl, '0'
        dec bx
        mov [bx + di], dl
        jnz .digit
        pop dx
        ret
%endif

%ifdef used.text_draw
; text_draw: draws the text at SI, which ends in 0, at CX,DX. It leaves SI after the 0.
text_draw:
        lodsb
        test al, al
        jz .done
        call character_draw
        jmp text_draw
.done:  ret
%endif

%ifdef used.text_colours
        uses character_draw
; text_colours: text is drawn in colour AL on colour AH from now on. At first it is the last
; colour on colour 0. It changes only AX.
text_colours:
        push ax
        xor al, ah
        not al
        call spread_colour
        mov [text_sameness], ax
        pop ax
        mov al, ah
        call spread_colour
        mov [text_paper], ax
        ret
%endif

%ifdef used.character_draw
; character_draw: draws character AL at CX,DX. It keeps SI.
character_draw:
        push cx
        push dx
        push si
        push bp
        push ds
        mov ah, 0
        xchg ax, bp
        mov bx, 8 << 8 | GLYPH_BYTES
        call clip
        jc .done
        cmp bx, 8 << 8 | GLYPH_BYTES
        jne .done
        xchg ax, bp
        mov es, [draw_segment]
        mov dx, [text_sameness]
        not dx
        mov bp, [text_paper]
        xor bx, bx
        mov ds, bx
        mov si, VECTOR_LOW_FONT
        add al, al
        jnc .font
        mov si, VECTOR_HIGH_FONT
.font:  lds si, [si]
        add ax, ax
        add ax, ax
        add si, ax
        mov cl, 8
.row:   lodsb
        mov ch, al
  %if COLOURS == 4
        times 4 shr al, 1
        mov bl, al
        mov al, [cs:.masks + bx]
        mov bl, ch
        and bl, 0Fh
        mov ah, [cs:.masks + bx]
  %else
        times 3 shr al, 1
        and al, 1Eh
        mov bl, al
        mov ax, [cs:.masks + bx]
        and ax, dx
        xor ax, bp
        stosw
        mov bl, ch
        and bl, 0Fh
        add bl, bl
        mov ax, [cs:.masks + bx]
  %endif
        and ax, dx
        xor ax, bp
        stosw
        LOOP_ROWS GLYPH_BYTES, .row
.done:  pop ds
        pop bp
        pop si
        pop dx
        pop cx
        add cx, 8
        ret

; The bits of the dots that are set in each half of a glyph's row.
.masks:
  %assign half 0
  %rep 16
    %if COLOURS == 4
        db (half & 8) * 18h | (half & 4) * 0Ch | (half & 2) * 6 | (half & 1) * 3
    %else
        db (half >> 3 & 1) * 0F0h | (half >> 2 & 1) * 0Fh, (half >> 1 & 1) * 0F0h | (half & 1) * 0Fh
    %endif
    %assign half half + 1
  %endrep
  %undef half

        section .bss
text_paper:     resw 1
text_sameness:  resw 1                  ; the bits in which ink and paper agree
        section .text
%endif
