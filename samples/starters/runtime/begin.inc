; The game runtime: include this file first, and runtime/end.inc last.
;
;       %define GAME_MODE 8             ; 4, 8 or 9
;       %include "runtime/begin.inc"
;               call runtime_start
;               ...
;       %include "runtime/end.inc"
;
; Only the routines that the program calls are assembled. Each is described in its own file.
;
; A place on the screen is CX dots from the left and DX from the top; both may be negative.
; Routines keep BP and DS, and may change every other register unless they say otherwise.
; They expect DS at the program's variables, and the direction flag clear.

%include "pcjr.inc"

; Asks `pcjr cart build` to leave the code in ROM, where it runs about twice as fast as in RAM.
; DS then has a copy of the program, and behind it the variables of `section .bss`.
RUN_FROM_ROM    equ 1

%ifndef GAME_MODE
  %fatal "define GAME_MODE as 4, 8 or 9 before including the runtime"
%elif GAME_MODE == 4
  %assign SCREEN_WIDTH 320
  %assign COLOURS 4
%elif GAME_MODE == 8
  %assign SCREEN_WIDTH 160
  %assign COLOURS 16
%elif GAME_MODE == 9
  %assign SCREEN_WIDTH 320
  %assign COLOURS 16
%else
  %fatal "GAME_MODE must be 4, 8 or 9"
%endif

; Converted pictures compare their own format with this.
%assign RUNTIME_DOTS_PER_BYTE (COLOURS == 4 ? 4 : 2)

SCREEN_HEIGHT   equ 200
ROW_BYTES       equ SCREEN_WIDTH / RUNTIME_DOTS_PER_BYTE
; Rows are dealt out in turn to banks of 8K: two of them, or four in mode 9.
BANK_BYTES      equ 2000h
BANKS           equ ROW_BYTES / 40
PAGE_BYTES      equ BANKS * BANK_BYTES

; Bytes of stack, and bytes for each page in which sprite_show keeps what sprites cover.
%ifndef STACK_BYTES
  %define STACK_BYTES 512
%endif
%ifndef SPRITE_MEMORY
  %define SPRITE_MEMORY 2048
%endif

; The rows at the top of the screen in which nothing moves. page_flip may be so much later.
%ifndef STILL_ROWS
  %define STILL_ROWS 0
%endif

; The bits that controls_read and joystick_read give.
CONTROL_LEFT    equ 01h
CONTROL_RIGHT   equ 02h
CONTROL_UP      equ 04h
CONTROL_DOWN    equ 08h
CONTROL_FIRE    equ 10h                 ; the space bar, or button 1
CONTROL_SECOND  equ 20h                 ; Enter, or button 2

; Scan codes for key_held and key_pressed, as in KEY_A, KEY_1 and KEY_SPACE.
%macro NAME_KEYS 2-*
  %assign %%code %1
  %rep %0 - 1
    %rotate 1
KEY_%1  equ %%code
    %assign %%code %%code + 1
  %endrep
%endmacro
        NAME_KEYS 01h, ESC, 1, 2, 3, 4, 5, 6, 7, 8, 9, 0, MINUS, EQUALS, BACKSPACE
        NAME_KEYS 0Fh, TAB, Q, W, E, R, T, Y, U, I, O, P, LEFT_BRACKET, RIGHT_BRACKET, ENTER
        NAME_KEYS 1Dh, CTRL, A, S, D, F, G, H, J, K, L, SEMICOLON, QUOTE
        NAME_KEYS 2Ah, SHIFT
        NAME_KEYS 2Ch, Z, X, C, V, B, N, M, COMMA, PERIOD, SLASH, RIGHT_SHIFT
        NAME_KEYS 38h, ALT, SPACE, CAPS_LOCK
        NAME_KEYS 48h, UP
        NAME_KEYS 4Bh, LEFT
        NAME_KEYS 4Dh, RIGHT
        NAME_KEYS 50h, DOWN
        NAME_KEYS 52h, INS, DEL, FN

; `uses NAME` has a routine assembled. CALL and JMP do so by themselves, so it is needed only
; for one whose address is taken, or that a conditional jump leads to.
%macro uses 1+.nolist
  %iftoken %1
    %ifid %1
      %define used.%1
    %endif
  %endif
%endmacro

%imacro call 1+.nolist
        uses %1
        call %1
%endmacro

%imacro jmp 1+.nolist
        uses %1
        jmp %1
%endmacro

        org 100h
