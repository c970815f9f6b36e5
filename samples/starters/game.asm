; PEARL DIVER, a game for the IBM PCjr.
;
; Dive for pearls, and bring them up before the air runs out. Each pearl of a dive is worth more
; than the last, and makes the submarine heavier. The fish get faster with every one that is sold.
;
;   pcjr run game.asm --watch                               play; it restarts when a file is saved
;   pcjr run game.asm --headless --script game.script       test
;   pcjr cart build game.asm -o game.jrc                    make the cartridge
;
; A frame lasts 79,648 clocks, and the BIOS takes over a quarter of that for each key that goes down
; or up. So the game leaves that much free, and paints its scene a little at a time.

%define GAME_MODE 8                     ; 160 by 200 dots in 16 colours
%define STILL_ROWS 36                   ; the sky
%define SPRITE_MEMORY 352               ; with these two, it fits a PCjr of 64K
%define STACK_BYTES 256
%include "runtime/begin.inc"

BLACK           equ 0
BLUE            equ 1
RED             equ 4
BROWN           equ 6
CYAN            equ 11
WHITE           equ 15

; Places and speeds are in 256ths of a dot, so that the high byte of a place is its dot.
SURFACE         equ 37 << 8
SEABED          equ 170 << 8
RIGHT_WALL      equ (SCREEN_WIDTH - submarine_width) << 8
START_X         equ 74 << 8
THRUST_ACROSS   equ 30                  ; the water's drag holds a speed to 8 times its thrust
THRUST_DOWN     equ 48
BUOYANCY        equ 6
PEARL_WEIGHT    equ 4
MOST_PEARLS     equ 9

LIVES           equ 3
SAFE_FRAMES     equ 216                 ; the fish do no harm to a new submarine for so long
SINKING_FRAMES  equ 64
FULL_AIR        equ 28 << 5             ; in frames; the gauge has 2 dots for each 32
LOW_AIR         equ 8 << 5
BREATH          equ 16                  ; the air that a frame at the surface gives
SELLING_FRAMES  equ 12

OYSTERS         equ 5
OYSTER_LEFT     equ 10
OYSTER_SPACING  equ 32
OYSTER_TOP      equ 175
GROWING_FRAMES  equ 70                  ; from one new pearl to the next

FISHES          equ 4                   ; each has a lane
LANE_TOP        equ 58
LANE_HEIGHT     equ 29
MARGIN          equ 16                  ; is added to a fish's X, which is then never negative
MOST_HASTE      equ 40

struc swimmer
.x:             resw 1
.y:             resw 1
.speed:         resw 1
.picture:       resw 1                  ; the first of its two frames
.steer:         resw 1                  ; the routine that moves it up and down
.lane:          resb 1
endstruc

struc species
.picture:       resw 1
.speed:         resw 1
.steer:         resw 1
endstruc

; The parts of the scene that change. Each has a bit in `stale` while it needs painting.
PART_PEARLS     equ OYSTERS
PART_LIVES      equ OYSTERS + 1
PART_SCORE      equ OYSTERS + 2
SCORE_DIGITS    equ 5
PARTS           equ PART_SCORE + SCORE_DIGITS
GAUGE_LEFT      equ 48

        section .bss
score:          resw 1
best:           resw 1
sub_x:          resw 1
sub_y:          resw 1
sub_across:     resw 1                  ; its speeds
sub_down:       resw 1
sub_picture:    resw 1
air:            resw 1
stale:          resw 1
is_playing:     resb 1
lives:          resb 1
pearls:         resb 1                  ; on board
price:          resb 1                  ; of the last one sold, in tens
haste:          resb 1                  ; the pearls sold so far, up to MOST_HASTE
safe:           resb 1                  ; these four count frames down
sinking:        resb 1
selling:        resb 1
growing:        resb 1
second_coat:    resb 1                  ; 1 more than the part that the other page still needs
gauge_drawn:    resb 2                  ; its length on this page, and on the other
oysters:        resb OYSTERS            ; 1 for each that has a pearl
digits:         resb SCORE_DIGITS
fishes:         resb FISHES * swimmer_size

        section .text
start:  call runtime_start
        push ds
        pop es
        mov si, logo
        mov di, logo_unpacked
        call unpack
        mov si, tune
        call music_play

; ---- The title, the game and its end

title:  mov byte [is_playing], 0
        mov byte [lives], LIVES
        call controls_read              ; forget what was struck before now
        call release_fish
        call draw_scene
        mov si, logo_unpacked
        mov cx, 40
        mov dx, 66
        call map_draw
        mov ax, BLUE << 8 | CYAN
        call text_colours
        mov si, title_text
        mov cx, 28
        mov dx, 122
        call text_draw
        mov cx, 16
        mov dx, 133
        call text_draw
        mov ax, BLUE << 8 | WHITE
        call text_colours
        mov cx, 16
        mov dx, 152
        call text_draw
        mov ax, BROWN << 8 | WHITE
        call text_colours
        mov cx, 40
        mov dx, 192
        call text_draw
        mov ax, [best]
        mov bl, SCORE_DIGITS
        call number_draw
        call show_scene
.frame: call move_fish
        call sprites_erase
        call draw_fish
        call page_flip
        call controls_read
        test ah, CONTROL_FIRE | CONTROL_SECOND
        jz .frame

play:   mov ax, [frame_count]
        call random_seed
        xor ax, ax
        mov [score], ax
        mov [haste], al
        mov byte [growing], GROWING_FRAMES
        mov word [oysters], 0001h       ; the first, the middle and the last have pearls
        mov word [oysters + 2], 0001h
        mov byte [oysters + 4], 1
        call launch_sub
        call release_fish
        call draw_scene
        call show_scene
        mov al, KEY_ESC
        call key_pressed
        mov byte [is_playing], 1

.frame: call move_sub
        call move_fish
        call grow_pearls
        call sprites_erase              ; the scene may be painted only while no sprite covers it
        call paint_stale_part
        call paint_gauge
        call draw_fish
        call draw_sub
        call page_flip
        call warn_of_low_air
        call pause_on_escape
        cmp byte [lives], 0
        jne .frame
        cmp byte [sinking], 0
        jne .frame

game_over:
        mov ax, [score]
        cmp ax, [best]
        jbe .tell
        mov [best], ax
.tell:  call sprites_erase
        mov ax, BLUE << 8 | WHITE
        call text_colours
        mov si, game_over_text
        mov cx, 40
        mov dx, 96
        call text_draw
        call page_flip
        mov cx, 150
.wait:  call frame_wait
        loop .wait
        jmp title

pause_on_escape:
        mov al, KEY_ESC
        call key_pressed
        jnc .done
        call music_stop
.wait:  call frame_wait
        mov al, KEY_ESC
        call key_pressed
        jnc .wait
        mov si, tune
        call music_play
.done:  ret

; ---- The submarine

launch_sub:
        mov word [sub_x], START_X
        mov word [sub_y], SURFACE
        mov word [sub_picture], submarine
        mov word [air], FULL_AIR
        mov byte [safe], SAFE_FRAMES
        xor ax, ax
        mov [sub_across], ax
        mov [sub_down], ax
        mov [pearls], al
        or byte [stale], 1 << PART_PEARLS
        ret

move_sub:
        cmp byte [sinking], 0
        je .afloat
        dec byte [sinking]
        jnz .done
        cmp byte [lives], 0
        jne launch_sub
.done:  ret

.afloat:
        call controls_read
        mov cl, al
        mov ax, [sub_across]
        test cl, CONTROL_LEFT
        jz .not_left
        sub ax, THRUST_ACROSS
        mov word [sub_picture], submarine + 2 * submarine_frame_size
.not_left:
        test cl, CONTROL_RIGHT
        jz .not_right
        add ax, THRUST_ACROSS
        mov word [sub_picture], submarine
.not_right:
        mov bx, [sub_x]
        xor si, si
        mov di, RIGHT_WALL
        call glide
        mov [sub_across], ax
        mov [sub_x], bx

        mov al, PEARL_WEIGHT
        mul byte [pearls]
        sub ax, BUOYANCY
        add ax, [sub_down]
        test cl, CONTROL_UP
        jz .not_up
        sub ax, THRUST_DOWN
.not_up:
        test cl, CONTROL_DOWN
        jz .not_down
        add ax, THRUST_DOWN
.not_down:
        mov bx, [sub_y]
        mov si, SURFACE
        mov di, SEABED
        call glide
        mov [sub_down], ax
        mov [sub_y], bx

        cmp bh, (SURFACE >> 8) + 4
        jb breathe
        mov byte [price], 0
        dec word [air]
        jz sink
        cmp bh, OYSTER_TOP - submarine_height + 1
        jae take_pearl
        ret

; Moves the place BX at the speed AX, within SI to DI, and takes an eighth off that speed.
glide:  add bx, ax
        cmp bx, 0F000h                  ; it has passed 0
        jae .too_low
        cmp bx, si
        jb .too_low
        cmp bx, di
        ja .too_high
        mov dx, ax
        test dx, dx
        js .drag
        add dx, 7                       ; so that it comes to rest from either side
.drag:  times 3 sar dx, 1
        sub ax, dx
        ret
.too_low:
        mov di, si
.too_high:
        mov bx, di
        xor ax, ax
        ret

; At the surface the tank fills, and the pearls are sold one by one.
breathe:
        mov ax, [air]
        add ax, BREATH
        cmp ax, FULL_AIR
        jbe .filled
        mov ax, FULL_AIR
.filled:
        mov [air], ax
        cmp byte [pearls], 0
        je .done
        dec byte [selling]
        jg .done
        mov byte [selling], SELLING_FRAMES
        dec byte [pearls]
        cmp byte [haste], MOST_HASTE
        adc byte [haste], 0
        inc byte [price]
        mov al, 10
        mul byte [price]
        add ax, [score]
        jc .sold                        ; the score can go no higher
        mov [score], ax
.sold:  or word [stale], 1 << PART_PEARLS | 1111b << PART_SCORE
        mov si, bank
        call effect_play
        jmp format_score
.done:  ret

take_pearl:
        mov al, [sub_x + 1]
        sub al, OYSTER_LEFT - 8         ; within 8 dots of an oyster counts
        test al, OYSTER_SPACING / 2
        jnz .done
        mov cl, 5
        shr al, cl
        cbw
        xchg ax, bx
        cmp byte [oysters + bx], 0
        je .done
        cmp byte [pearls], MOST_PEARLS
        je .done
        inc byte [pearls]
        or byte [stale], 1 << PART_PEARLS
        mov si, pearl
        call effect_play
        mov al, 0
        jmp set_oyster
.done:  ret

sink:   mov byte [sinking], SINKING_FRAMES
        dec byte [lives]
        or byte [stale], 1 << PART_LIVES
        mov si, sunk
        jmp effect_play

draw_sub:
        mov al, [frame_count]
        mov si, submarine + 4 * submarine_frame_size
        cmp byte [sinking], 0
        jne .animate
        mov si, [sub_picture]
        cmp byte [safe], 0
        je .animate
        dec byte [safe]
        test al, 0Eh                    ; a safe submarine blinks
        jz .done
.animate:
        test al, 4
        jz .show
        add si, submarine_frame_size
.show:  xor cx, cx
        xor dx, dx
        mov cl, [sub_x + 1]
        mov dl, [sub_y + 1]
        jmp sprite_show
.done:  ret

; The border flashes, with a beep, when the air is nearly gone.
warn_of_low_air:
        mov ax, [air]
        cmp ax, LOW_AIR
        jae .calm
        cmp byte [sinking], 0
        jne .calm
        and al, 31
        cmp al, 24
        jb .calm
        cmp al, 31
        jne .flash
        mov si, gasp
        call effect_play
.flash: mov ah, RED
        jmp border_set
.calm:  mov ah, BLACK
        jmp border_set

; ---- The oysters

grow_pearls:
        dec byte [growing]
        jz .grow
        ret
.grow:  mov byte [growing], GROWING_FRAMES
        mov ax, OYSTERS
        call random_below
        xchg ax, bx
        mov al, 1

; Gives oyster BX a pearl if AL is 1, or takes it away if AL is 0.
set_oyster:
        mov [oysters + bx], al
        mov cl, bl
        mov al, 1
        shl al, cl
        or [stale], al
        ret

; ---- The fish. BP points to one.

release_fish:
        mov bp, fishes
        mov al, LANE_TOP
.next:  mov [bp + swimmer.lane], al
        call new_fish
        mov al, [bp + swimmer.lane]
        add al, LANE_HEIGHT
        add bp, swimmer_size
        cmp bp, fishes + FISHES * swimmer_size
        jb .next
        ret

; Starts a fish from either side. Sharks come once three pearls have been sold.
new_fish:
        mov ax, SPECIES
        cmp byte [haste], 3
        sbb al, 0
        call random_below
        mov ah, species_size
        mul ah
        add ax, all_species
        xchg ax, si
        mov ax, [si + species.steer]
        mov [bp + swimmer.steer], ax
        mov ax, LANE_HEIGHT - 4
        call random_below
        add al, [bp + swimmer.lane]
        mov [bp + swimmer.y + 1], al
        call random
        xchg ax, bx                     ; its bits choose the side, and vary the speed
        mov al, 6
        mul byte [haste]
        add ax, [si + species.speed]
        mov dl, bh
        and dx, 3Fh
        add ax, dx
        mov dx, [si + species.picture]
        mov cx, (MARGIN - fish_width) << 8
        test bh, bh
        jns .placed
        neg ax
        add dx, 2 * fish_frame_size
        mov cx, (MARGIN + SCREEN_WIDTH - 1) << 8
.placed:
        mov [bp + swimmer.x], cx
        mov [bp + swimmer.speed], ax
        mov [bp + swimmer.picture], dx
        ret

move_fish:
        mov bp, fishes
.next:  call [bp + swimmer.steer]
        mov ax, [bp + swimmer.x]
        add ax, [bp + swimmer.speed]
        mov [bp + swimmer.x], ax
        cmp ah, MARGIN + SCREEN_WIDTH
        jae .gone
        sub ah, [sub_x + 1]             ; the boxes that must overlap are smaller than the pictures
        sub ah, MARGIN - 8
        cmp ah, 2 * 8
        jbe .alongside
.moved: add bp, swimmer_size
        cmp bp, fishes + FISHES * swimmer_size
        jb .next
        ret
.gone:  call new_fish
        jmp .moved
.alongside:
        mov al, [bp + swimmer.y + 1]
        sub al, [sub_y + 1]
        add al, 3
        cmp al, 3 + 8
        ja .moved
        mov al, [is_playing]
        dec ax
        or al, [safe]
        or al, [sinking]
        jnz .moved
        call sink
        jmp .moved

bob:    mov ax, 64
        test byte [frame_count], 32
        jz .move
        neg ax
.move:  add [bp + swimmer.y], ax
swim_straight:
        ret

hunt:   mov ax, [bp + swimmer.y]
        cmp ax, [sub_y]
        jb .down
        cmp ah, LANE_TOP
        jbe .done
        sub ax, 2 * 56
.down:  add ax, 56
        mov [bp + swimmer.y], ax
.done:  ret

all_species:
        dw fish, 70, swim_straight
        dw fish + 4 * fish_frame_size, 36, bob
        dw fish, 120, swim_straight
        dw fish + 8 * fish_frame_size, 120, hunt
SPECIES equ ($ - all_species) / species_size

draw_fish:
        mov bp, fishes
.next:  xor cx, cx
        xor dx, dx
        mov cl, [bp + swimmer.x + 1]
        mov dl, [bp + swimmer.y + 1]
        mov si, [bp + swimmer.picture]
        test cl, 4
        jz .show
        add si, fish_frame_size
.show:  sub cx, MARGIN
        call sprite_show
        add bp, swimmer_size
        cmp bp, fishes + FISHES * swimmer_size
        jb .next
        ret

; ---- The scene

; Draws all of it on the hidden page, which takes several frames.
draw_scene:
        call sprites_erase
        mov si, sea
        xor cx, cx
        xor dx, dx
        call map_draw
        call format_score
        xor bp, bp
        mov [stale], bp
        mov [gauge_drawn], bp
        mov byte [second_coat], 0
        mov ax, BLACK << 8 | WHITE
        call text_colours
.part:  mov bx, bp
        call paint_part
        inc bp
        cmp bp, PARTS
        jb .part
        ret

; Shows the new scene, and puts it on the other page too.
show_scene:
        call page_flip
        call sprites_erase
        call page_copy
        call frame_wait
        mov word [frames_dropped], 0    ; nothing was moving meanwhile
        ret

format_score:
        mov ax, [score]
        mov di, digits
        mov bl, SCORE_DIGITS
        jmp number_format

; Paints at most one part, so that no frame has too much to do. The next frame paints the same
; part on the other page.
paint_stale_part:
        xor bx, bx
        xchg bl, [second_coat]
        dec bx
        jns paint_part
        mov ax, [stale]
        test ax, ax
        jnz .choose
        ret
.choose:
        mov dx, ax
        dec dx
        and [stale], dx                 ; clears the lowest bit that is set
.find:  inc bx
        shr ax, 1
        jnc .find
        lea ax, [bx + 1]
        mov [second_coat], al

; Paints part BX.
paint_part:
        cmp bl, OYSTERS
        jb .oyster
        xor cx, cx
        xor dx, dx
        mov cl, [.columns + bx - OYSTERS]
        mov al, [digits + bx - PART_SCORE]
        cmp bl, PART_LIVES
        ja .digit
        mov al, [lives]
        je .number
        mov al, [pearls]
.number:
        add al, '0'
.digit: jmp character_draw
.oyster:
        mov al, OYSTER_SPACING
        mul bl
        add ax, OYSTER_LEFT
        xchg ax, cx
        mov dx, OYSTER_TOP
        mov al, [oysters + bx]
        cbw
        mov si, oyster
        jmp tile_draw
.columns:
        db 120, 144, 0, 8, 16, 24, 32

; Makes this page's air gauge one step longer or shorter, if it should be.
paint_gauge:
        mov ax, [air]
        add ax, 31
        times 3 shl ax, 1               ; AH = its length in steps of 2 dots
        mov bx, [gauge_drawn]
        mov cl, bl
        cmp bl, ah
        mov al, CYAN
        jb .longer
        je .turn
        dec bx
        dec cx
        mov al, BLACK
        jmp .paint
.longer:
        inc bx
.paint: push bx
        mov ch, 0
        add cx, cx
        add cx, GAUGE_LEFT
        mov dx, 2
        mov bx, 2
        mov ah, 4
        call rectangle_fill
        pop bx
.turn:  xchg bl, bh
        mov [gauge_drawn], bx
        ret

title_text:
        db "FETCH PEARLS,", 0, "COME UP FOR AIR!", 0, "PRESS SPACE/FIRE", 0, "BEST ", 0
game_over_text:
        db "GAME OVER!", 0

; ---- Pictures and sounds. Each line has what `pcjr asset` would take, and is converted on the way.

%asset tiles assets/sea.png --mode 8
%asset tiles assets/logo.png --mode 8 --pack
%asset tiles assets/oyster.png --mode 8 --size 12x10
%asset sprites assets/submarine.png --mode 8 --size 11x10 --preshift
%asset sprites assets/fish.png --mode 8 --size 11x7 --preshift
%asset music assets/tune.vgm
%asset music assets/pearl.vgm
%asset music assets/bank.vgm
%asset music assets/gasp.vgm
%asset music assets/sunk.vgm

        section .bss
logo_unpacked:  resb logo_unpacked_size

%include "runtime/end.inc"
