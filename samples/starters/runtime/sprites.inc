; Masked sprites, as `pcjr asset sprites` makes them. Frame N is at NAME + N * NAME_frame_size.
;
; A sprite is clipped at every edge. Unless it was converted with --preshift, its X is rounded
; down to a whole byte: to a multiple of 2, or of 4 in mode 4.

%ifdef used.sprites_erase
        uses sprite_show
%endif

; Reads the header of the frame at SI. Gives BL = bytes across, BH = rows, DS:SI = the mask of the
; copy that is shifted for X, and BP = the distance from there to its dots.
%macro OPEN_FRAME 0
        push bp
        push ds
        mov es, [draw_segment]
        LOAD_ASSET_SEGMENT
        lodsw
        xchg ax, bx
        lodsw
        xchg ax, bp
        lodsw                           ; from one copy to the next
        test cl, 1
        jz %%even
        add si, ax
%%even:
  %if RUNTIME_DOTS_PER_BYTE == 4
        test cl, 2
        jz %%chosen
        add si, ax
        add si, ax
%%chosen:
  %endif
%endmacro

%ifdef used.sprite_draw
  %macro MASKED_STRIP 1
%%row:
    %rep %1 / 2
        lodsw
        and ax, [es:di]
        or ax, [bx + si - 2]
        stosw
    %endrep
    %if %1 % 2
        lodsb
        and al, [es:di]
        or al, [bx + si - 1]
        stosb
    %endif
        add si, dx
        LOOP_ROWS %1, %%row
        ret
  %endmacro

; sprite_draw: draws the frame at SI at CX,DX, for good.
sprite_draw:
        OPEN_FRAME
        DRAW_IN_STRIPS MASKED_STRIP
%endif

%ifdef used.sprite_show
; What sprites cover is kept on a stack for each page, since PUSH and POP are the quickest way to
; move it. A strip's bytes are followed there by its place, its rows and the address of the code
; that puts them back, so that RET leads from each strip to the one before.
;
; Below SPRITE_MEMORY there is room for an interrupt and the keyboard's NMI, and for the most that
; one sprite can need beyond the size of its mask: a byte a row, and 6 bytes a strip.
COVERED_RESERVE equ 192 + SCREEN_HEIGHT + 6 * ROW_BYTES / STRIP_BYTES
COVERED_BYTES   equ COVERED_RESERVE + SPRITE_MEMORY + 2

  %macro KEEPING_STRIP 1
        add dx, %1
        xchg sp, [ss:covered_top]
%%row:
    %assign %%at 0
    %rep %1 / 2
        mov ax, [es:di]
        push ax
        and ax, [si + %%at]
        or ax, [bx + si + %%at]
        stosw
      %assign %%at %%at + 2
    %endrep
    %if %1 % 2
        mov al, [es:di]
        push ax
        and al, [si + %%at]
        or al, [bx + si + %%at]
        stosb
    %endif
        add si, dx
        LOOP_ROWS %1, %%row
        push di
        push cx
        mov ax, %%restore
        push ax
        xchg sp, [ss:covered_top]
        ret

; This runs backwards, with DI two bytes before the row below the one to restore.
%%restore:
        pop cx
        pop di
        dec di
        dec di
%%row_above:
        add di, %1 + %1 % 2 - BANK_BYTES
        jns %%same_turn
        add di, PAGE_BYTES - ROW_BYTES
%%same_turn:
    %if %1 % 2
        pop ax
        stosb
        dec di
    %endif
    %rep %1 / 2
        pop ax
        stosw
    %endrep
        dec ch
        jnz %%row_above
        ret
  %endmacro

  %macro SWAP_COVERED 0
        mov ax, [covered_top]
        xchg ax, [covered_other_top]
        mov [covered_top], ax
        mov ax, [covered_floor]
        xchg ax, [covered_other_floor]
        mov [covered_floor], ax
  %endmacro

; sprite_show: draws the frame at SI at CX,DX, until sprites_erase takes it away.
; If SPRITE_MEMORY has no room for what it would cover, it draws nothing and sets CF.
sprite_show:
        mov di, [covered_top]
        sub di, [covered_floor]
        jb .no_room
        OPEN_FRAME
        cmp di, bp
        jae .has_room
        pop ds
        pop bp
.no_room:
        ret
.has_room:
        DRAW_IN_STRIPS KEEPING_STRIP

; sprites_erase: puts back all that sprite_show has covered on the page that is drawn on.
; Call it before drawing anything else there.
sprites_erase:
        mov es, [draw_segment]
        mov bx, sp
        mov sp, [covered_top]
        std
        ret
.done:  cld
        mov ax, .done
        push ax
        mov [covered_top], sp
        mov sp, bx
        ret

sprites_start:
        mov bx, covered + COVERED_BYTES - 2
        mov word [bx], sprites_erase.done
        mov [covered_top], bx
        mov word [covered_floor], covered + COVERED_RESERVE
  %ifdef used.page_flip
        add bx, COVERED_BYTES
        mov word [bx], sprites_erase.done
        mov [covered_other_top], bx
        mov word [covered_other_floor], covered + COVERED_BYTES + COVERED_RESERVE
  %endif
        ret

        section .bss
covered_top:            resw 1
covered_floor:          resw 1
covered_other_top:      resw 1
covered_other_floor:    resw 1
covered:                resb COVERED_BYTES
  %ifdef used.page_flip
                        resb COVERED_BYTES
  %endif
        section .text
%endif
