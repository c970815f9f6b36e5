; Taking over the machine.

BIOS_TRUE_KILOBYTES     equ 0415h       ; all of the RAM, where INT 12h leaves out the screen
SHARED_KILOBYTES        equ 128         ; the RAM that the display can show
PAGES_KILOBYTES         equ 2 * PAGE_BYTES / 1024

; runtime_start: call it first, with DS as the program got it. It zeroes the variables, moves the
; stack among them so that [bp] reaches them too, sets GAME_MODE with both pages black, and starts
; the keys, the sound and the frame timer if they are used. There is no way back to DOS: a program
; that ends with RET leaves the machine idle.
runtime_start:
        pop bp
        cld
        xor ax, ax
        mov es, ax
        mov ax, [es:BIOS_TRUE_KILOBYTES]
        cmp ax, SHARED_KILOBYTES
        jbe .sized
        mov ax, SHARED_KILOBYTES
.sized: sub ax, PAGES_KILOBYTES
        mov cl, 6
        shl ax, cl                      ; the segment at which the pages begin
        mov bx, runtime_end + 15
        mov cl, 4
        shr bx, cl
        mov dx, ds
        add bx, dx
        cmp bx, ax
        ja .too_large

        mov es, dx
        mov di, section..bss.start
        mov cx, runtime_end
        sub cx, di
        xor ax, ax
        rep stosb
        cli
        mov ss, dx
        mov sp, runtime_end
        mov bx, .rest
        push bx
        push bp
        mov es, ax
        mov [es:SAVED_SEGMENT], ds
%ifdef HAS_KEYS
        call keys_start
%endif
        sti

        mov ax, VIDEO_SET_MODE << 8 | GAME_MODE
        int INT_VIDEO
        mov word [draw_segment], UPPER_PAGE
%ifdef used.page_flip
        call pages_start
%endif
%ifdef used.sprite_show
        call sprites_start
%endif
%ifdef HAS_SOUND
        call sound_start
%endif
%ifdef HAS_FRAMES
        call frames_start
%endif
        ret

.too_large:
        mov si, .message
.letter:
        lodsb
        test al, al
        jz .rest
        push si
        mov ah, VIDEO_TELETYPE
        mov bx, 7
        int INT_VIDEO
        pop si
        jmp .letter
.rest:  hlt
        jmp .rest
.message:
        db "This program needs more memory.", 0

        section .bss
        alignb 2
        resb STACK_BYTES
runtime_end:
        section .text
