; Step 3: a fish to catch, a score, music and a sound effect.
;
;   pcjr run steps/step3.asm

%define GAME_MODE 8
%include "runtime/begin.inc"

        section .bss
sub_x:  resw 1
sub_y:  resw 1
fish_x: resw 1
fish_y: resw 1
score:  resw 1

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
        mov word [fish_y], 100
        mov si, tune
        call music_play

frame:  call steer
        call swim
        call sprites_erase
        mov ax, [score]
        mov bl, 3                       ; digits
        mov cx, 0
        mov dx, 0
        call number_draw
        mov si, fish
        mov cx, [fish_x]
        mov dx, [fish_y]
        call sprite_show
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

swim:   inc word [fish_x]
        cmp word [fish_x], SCREEN_WIDTH
        jge .next_fish
        mov ax, [fish_x]                ; it is caught within 8 dots either way
        sub ax, [sub_x]
        add ax, 8
        cmp ax, 2 * 8
        ja .done
        mov ax, [fish_y]
        sub ax, [sub_y]
        add ax, 8
        cmp ax, 2 * 8
        ja .done
        inc word [score]
        mov si, pearl
        call effect_play
.next_fish:
        mov word [fish_x], -fish_width
        mov ax, 110
        call random_below
        add ax, 60
        mov [fish_y], ax
.done:  ret

%asset tiles assets/sea.png --mode 8
%asset sprites assets/submarine.png --mode 8 --size 11x10 --preshift
%asset sprites assets/fish.png --mode 8 --size 11x7 --preshift
%asset music assets/tune.vgm
%asset music assets/pearl.vgm

%include "runtime/end.inc"
