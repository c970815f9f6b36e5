; The A key goes from NMI through INT 48h to INT 9 in AL, and the program's registers survive.

%include "guest.inc"

OLD_48  equ VARIABLES
SEEN_48 equ VARIABLES + 4
SEEN_9  equ VARIABLES + 6

main:   mov si, 0x48 * 4
        mov di, OLD_48
        movsw
        movsw
        xor ax, ax
        stosw
        stosw
        HOOK 0x48, cordless
        HOOK 0x09, scan_code
%assign value 0x1111
%rep 7
        mov ax, value
        push ax
  %assign value value + 0x1111
%endrep
        pop es
        pop bp
        pop di
        pop si
        pop dx
        pop cx
        pop bx
        mov ax, 0x8888
        std
.wait:  cmp byte [SEEN_9], 0x9E
        jne .wait
        pushf
        cld
        EXPECT ax, 0x8888
        EXPECT bx, 0x1111
        EXPECT cx, 0x2222
        EXPECT dx, 0x3333
        EXPECT si, 0x4444
        EXPECT di, 0x5555
        EXPECT bp, 0x6666
        mov ax, es
        EXPECT ax, 0x7777
        pop ax
        and ah, 0x06                    ; the direction and interrupt flags
        EXPECT ah, 0x06
        EXPECT sp, STACK
        EXPECT word [SEEN_48], 0x1E9E
        EXPECT word [SEEN_9], 0x1E9E
        jmp pass

; Shifts AL into a word of history.
%macro NOTE 1
        push ax
        mov ah, [ss:%1]
        mov [ss:%1], ax
        pop ax
%endmacro

cordless:
        NOTE SEEN_48
        jmp far [ss:OLD_48]

scan_code:
        NOTE SEEN_9
        iret

        END_GUEST
