; A self-starting PCjr cartridge: a sunset in sixteen colours, and Pachelbel's Canon in three voices.
;
; Build it with `cargo xtask assemble samples/demo.asm`. It runs at any cartridge address, on a
; 64K or a 128K machine, and asks nothing of the BIOS beyond the documented services.

        cpu 8086
        org 0

ROM_SIZE        equ 8192
STACK_TOP       equ 0x1000
SOUND_CHIP      equ 0xC0

struc voice
.next_note:     resw 1
.ticks_left:    resb 1
.attenuation:   resb 1                  ; 2 dB a step; 15 is silent
endstruc

; ROM cannot be written, so variables live in segment 0, above the BIOS's own.
        absolute 0x600
x_shift:        resb 1                  ; 1 when the screen is 160 dots wide, 0 when 320
bank_mask:      resb 1                  ; lines take turns among two or four banks of 8K
last_tick:      resw 1
voices:         resb 3 * voice_size

        section .text

; ---- The cartridge header

        db 0x55, 0xAA, ROM_SIZE / 512
        jmp near init                   ; the BIOS calls offset 3 during start-up
        db 0                            ; no DOS commands

; Start-up is not finished yet, so only take over INT 18h, which the BIOS calls when there is no
; diskette to boot.
init:   xor ax, ax
        mov ds, ax
        mov word [0x18 * 4], main
        mov [0x18 * 4 + 2], cs
        retf

main:   cli
        xor ax, ax
        mov ds, ax
        mov ss, ax
        mov sp, STACK_TOP
        sti
        cld
        call open_screen
        call draw_sky
        call draw_stars
        call draw_sun
        call draw_mountains
        call draw_grid
        call draw_title
        call draw_swatches
        call draw_caption
        call start_music
.forever:
        call await_tick
        call play_tick
        jmp .forever

; Sleeps until the BIOS clock moves on, which it does 18.2 times a second.
await_tick:
        hlt
        mov ah, 0x01                    ; discard keys, since a full queue beeps
        int 0x16
        jz .clock
        mov ah, 0x00
        int 0x16
.clock: mov ah, 0x00
        int 0x1A
        cmp dx, [last_tick]
        je await_tick
        mov [last_tick], dx
        ret

%include "demo_screen.inc"
%include "demo_picture.inc"
%include "demo_music.inc"

        times ROM_SIZE - 2 - ($ - $$) db 0xFF
        dw 0                            ; the build puts the CRC here
