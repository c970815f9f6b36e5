; Step 2: a sprite that the keys and the joystick move.
;
;   pcjr run steps/step2.asm

%define GAME_MODE 8
%include "runtime/begin.inc"

        section .bss
sub_x:  resw 1
sub_y:  resw 1

        section .text
        call runtime_start
        mov si, sea
        mov cx, 0
        mov dx, 0
        call map_draw                   ; on the hidden page
        call page_flip
        call page_copy                  ; now both pages have the sea
        mov word [sub_x], 74
        mov word [sub_y], 37

frame:  call steer
        call sprites_erase
        mov si, submarine
        mov cx, [sub_x]
        mov dx, [sub_y]
        call sprite_show
        call page_flip                  ; waits for the next frame
        jmp frame

steer:  call controls_read              ; its lowest bits are left, right, up and down
        shr al, 1
        sbb word [sub_x], 0
        shr al, 1
        adc word [sub_x], 0
        shr al, 1
        sbb word [sub_y], 0
        shr al, 1
        adc word [sub_y], 0
        ret

%asset tiles assets/sea.png --mode 8
%asset sprites assets/submarine.png --mode 8 --size 11x10 --preshift

%include "runtime/end.inc"
