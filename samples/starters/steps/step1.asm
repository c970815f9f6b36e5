; Step 1: a picture made of tiles.
;
;   pcjr run steps/step1.asm

%define GAME_MODE 8                     ; 160 by 200 dots in 16 colours
%include "runtime/begin.inc"

        call runtime_start
        mov si, sea
        mov cx, 0                       ; CX and DX are always a place on the screen
        mov dx, 0
        call map_draw
        ret

%asset tiles assets/sea.png --mode 8

%include "runtime/end.inc"
