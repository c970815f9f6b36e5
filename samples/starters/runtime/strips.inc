; Macros for drawing, which sprites, tiles and text share. They add no bytes by themselves.
;
; A box is drawn in strips of up to 8 bytes across. Each width has a loop of its own with the row
; written out, since on an 8088 an inner loop would cost a third as much again.

STRIP_BYTES     equ 8

%macro DOTS_TO_BYTES 1
  %rep RUNTIME_DOTS_PER_BYTE / 2
        sar %1, 1
  %endrep
%endmacro

; Moves DI, which is %1 bytes into a box's row, to the start of the row below.
%macro NEXT_ROW 1
        add di, BANK_BYTES - (%1)
        cmp di, PAGE_BYTES
        jb %%same_turn
        sub di, PAGE_BYTES - ROW_BYTES
%%same_turn:
%endmacro

; The same, and jumps to %2 while CL counts down. It takes one jump a row in place of two.
%macro LOOP_ROWS 2
        add di, BANK_BYTES - (%1)
        cmp di, PAGE_BYTES
        jae %%first_bank
        dec cl
        jnz %2
        jmp short %%done
%%first_bank:
        sub di, PAGE_BYTES - ROW_BYTES
        dec cl
        jnz %2
%%done:
%endmacro

; Points DS at the asset at SI. One that is part of the program is read from ROM, which has no
; wait states; one among the variables, where it may have been unpacked, is read from there.
%macro LOAD_ASSET_SEGMENT 0
        cmp si, section..bss.start
        jae %%in_ram
        mov ax, cs
        mov ds, ax
%%in_ram:
%endmacro

; The end of a routine that has pushed BP and DS. It clips the box of BL bytes by BH rows at DS:SI
; to the screen at CX,DX, draws it with the macro %1, and returns with CF clear.
;
; That macro takes a width, and gets CL = CH = rows, DX = the bytes from the end of a row of the
; strip to the start of its next, and BX = what BP was. It must keep BP, and end with RET.
%macro DRAW_IN_STRIPS 1
        push bx
        call clip
        pop ax
        jc .drawn
        cmp bl, STRIP_BYTES
        ja .wide
.last_strip:
        call .strip
.drawn: pop ds
        pop bp
        clc
        ret

.wide:  push ax
        push bx
        push si
        push di
        mov bl, STRIP_BYTES
        call .strip
        pop di
        pop si
        pop bx
        pop ax
        add si, STRIP_BYTES
        add di, STRIP_BYTES
        sub bl, STRIP_BYTES
        cmp bl, STRIP_BYTES
        ja .wide
        jmp .last_strip

.strip: mov cl, bh
        mov ch, bh
        sub al, bl
        mov ah, 0
        xchg ax, dx
        mov bh, 0
        add bx, bx
        mov ax, [cs:.loops - 2 + bx]
        mov bx, bp
        jmp ax

.loops:
  %assign %%width 1
  %rep STRIP_BYTES
        dw .width%[%%width]
    %assign %%width %%width + 1
  %endrep
  %assign %%width 1
  %rep STRIP_BYTES
.width%[%%width]:
        %1 %%width
    %assign %%width %%width + 1
  %endrep
%endmacro
