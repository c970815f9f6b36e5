; The demo's screen. Coordinates are 320 by 200 in either mode.
;
; An ink is a byte with two colours, which are laid down as a chequerboard. Colours are IRGB:
; 0 black, 1 blue, 2 green, 3 cyan, 4 red, 5 magenta, 6 brown, 7 grey; 8 to F are their light forms.

WIDTH           equ 320
CENTRE          equ WIDTH / 2

; Sets the best 16-colour mode that the machine has, and points ES at its memory.
open_screen:
        mov ax, 0x0009                  ; 320x200 needs 128K; without it the BIOS picks mode 0
        int 0x10
        mov ah, 0x0F
        int 0x10
        cmp al, 9
        jne .narrow
        mov byte [x_shift], 0
        mov byte [bank_mask], 3
        mov ax, 0x0580                  ; B800h shows only 16K, so ask which page is behind it
        int 0x10
        mov ah, bl
        mov al, 0
        shl ax, 1
        shl ax, 1
        mov es, ax
        ret
.narrow:
        mov ax, 0x0008                  ; 160x200
        int 0x10
        mov byte [x_shift], 1
        mov byte [bank_mask], 1
        mov ax, 0xB800
        mov es, ax
        ret

; Paints line BX with ink AL from x = CX up to, but not including, x = DX. It is cut to the
; screen's sides. Keeps all registers.
span:   push ax
        push cx
        push dx
        push di
        test cx, cx
        jns .left_cut
        xor cx, cx
.left_cut:
        cmp dx, WIDTH
        jle .right_cut
        mov dx, WIDTH
.right_cut:
        cmp cx, dx
        jge .done
        cmp byte [x_shift], 0
        je .scaled
        shr cx, 1
        inc dx
        shr dx, 1
.scaled:
        test bl, 1
        jz .inked
        times 4 rol al, 1               ; odd lines swap the two colours
.inked: xchg ax, di
        mov al, [bank_mask]
        not al
        and al, bl
        mov ah, 40                      ; 80 bytes for two lines, or 160 for four
        mul ah
        push bx
        and bl, [bank_mask]
        times 3 ror bl, 1               ; the bank goes to bits 13 and 14
        add ah, bl
        pop bx
        xchg ax, di

        sub dx, cx                      ; DX = dots to go. A byte has two, the left one on top
        shr cx, 1
        jnc .aligned
        add di, cx
        mov ah, 0x0F
        call .half_byte
        dec dx
        xor cx, cx
.aligned:
        add di, cx
        mov cx, dx
        shr cx, 1
        rep stosb
        jnc .done
        mov ah, 0xF0
        call .half_byte
.done:  pop di
        pop dx
        pop cx
        pop ax
        ret

.half_byte:                             ; paints the bits AH of the byte at ES:DI, and moves on
        mov cl, [es:di]
        xor cl, al
        and cl, ah
        xor [es:di], cl
        inc di
        ret
