; The demo's picture, painted from back to front with `span`.

HORIZON         equ 130
GRID_BOTTOM     equ 171

draw_sky:
        mov si, .bands
        xor bx, bx
        xor cx, cx
        mov dx, WIDTH
.band:  cs lodsw
.line:  call span
        inc bx
        cmp bl, ah
        jb .line
        cmp bl, HORIZON
        jb .band
        ret
.bands: db 0x00, 20, 0x01, 42, 0x11, 62, 0x15, 78, 0x55, 92     ; ink, first line of the next
        db 0x54, 103, 0x5C, 113, 0xCC, 122, 0xCE, HORIZON

draw_stars:
        mov si, 1983                    ; the seed
        mov bp, 70
.star:  mov ax, 25173
        mul si
        add ax, 13849
        mov si, ax
        mov dx, WIDTH                   ; the top of the number gives x, and what is left gives y
        mul dx
        mov cx, dx
        mov dx, 72
        mul dx
        mov bx, bp
        and bx, 3
        mov al, [cs:.inks + bx]
        mov bx, dx
        mov dx, cx
        inc dx
        call span
        dec bp
        jnz .star
        ret
.inks:  db 0xFF, 0x77, 0x99, 0xBB

SUN_RADIUS      equ 44                  ; in lines
SUN_CENTRE      equ HORIZON - 12

; An ellipse, because dots are taller than they are wide.
draw_sun:
        mov bx, SUN_CENTRE - SUN_RADIUS + 1
.line:  mov ax, SUN_CENTRE              ; DI = the root of (radius^2 - height^2) * 3 / 2
        sub ax, bx
        imul al
        neg ax
        add ax, SUN_RADIUS * SUN_RADIUS
        mov dx, ax
        shr dx, 1
        add ax, dx
        mov di, -1
.root:  inc di                          ; a square is a sum of odd numbers
        sub ax, di
        sub ax, di
        dec ax
        jns .root
        mov cx, CENTRE
        sub cx, di
        lea dx, [CENTRE + di]
        lea si, [bx - (SUN_CENTRE - SUN_RADIUS)]
        shr si, 1
        mov al, [cs:.inks + si]
        test al, al
        jz .gap
        call span
.gap:   inc bx
        cmp bx, HORIZON
        jb .line
        ret
.inks:  times 3 db 0xFF                 ; one for every two lines; 0 lets the sky through
        times 3 db 0xFE
        times 7 db 0xEE
        db 0, 0xEE, 0xEE, 0xEE, 0, 0xEE, 0xEE, 0, 0xEE, 0xEE, 0, 0xEE, 0, 0xFE, 0xFF

draw_mountains:
        mov si, .peaks
.peak:  cs lodsw
        xchg ax, di                     ; DI = x of the summit
        cs lodsw
        xchg ax, bx
        mov bp, 1                       ; BP = half the width
.line:  mov ax, 0x7FFF                  ; inks for the far side and the side facing the sun
        cmp bp, 11
        jb .sides
        mov ax, 0x8877
        cmp bp, 15
        jb .sides
        mov ax, [cs:si]
.sides: cmp di, CENTRE
        jb .facing
        xchg al, ah
.facing:
        mov cx, bx                      ; the ridge zigzags
        and cx, 7
        cmp cx, 4
        jb .ridge
        xor cx, 7
.ridge: add cx, di
        dec cx
        lea dx, [di + bp]
        call span
        mov dx, cx
        mov cx, di
        sub cx, bp
        mov al, ah
        call span
        inc bp
        test bl, 2
        jz .widened
        inc bp
.widened:
        inc bx
        cmp bx, HORIZON
        jb .line
        cs lodsw
        cmp si, .end
        jb .peak
        ret
.peaks: dw 14, 92, 0x0119               ; x, y, inks; the farthest first
        dw 300, 88, 0x0119
        dw 58, 84, 0x0118
        dw 258, 97, 0x0118
        dw 92, 110, 0x0088
        dw 228, 113, 0x0088
.end:

; The ground: rails that meet at a point above the horizon, and sleepers that crowd towards it.
draw_grid:
        mov bx, HORIZON
        mov si, .sleepers
.line:  mov ax, 0xDD01                  ; AL = ink of the ground, AH = ink of the rails
        cmp bx, HORIZON + 14
        jb .ground
        mov al, 0x00
.ground:
        cmp bl, [cs:si]
        jne .paint
        inc si
        mov al, ah
.paint: xor cx, cx
        mov dx, WIDTH
        call span
        mov al, ah
        lea bp, [bx - (HORIZON - 12)]   ; the rails' spacing on this line
        xor di, di                      ; a rail's distance from the centre
        mov ah, 1                       ; and its slope, in dots a line
.rail:  lea cx, [CENTRE + di]
        mov dx, cx
        add dl, ah
        adc dh, 0
        call span
        xchg cx, dx                     ; its mirror image
        neg cx
        neg dx
        add cx, WIDTH
        add dx, WIDTH
        call span
        inc ah
        add di, bp
        cmp di, CENTRE
        jb .rail
        inc bx
        cmp bx, GRID_BOTTOM
        jbe .line
        ret
.sleepers:
        db HORIZON, HORIZON + 3, HORIZON + 7, HORIZON + 12, HORIZON + 19, HORIZON + 28, GRID_BOTTOM

TITLE_TOP       equ 10
TITLE_LEFT      equ 62
TITLE_SCALE     equ 4                   ; dots and lines for each character of the art

draw_title:
        mov bx, TITLE_TOP + 3           ; the shadow goes down first
        mov di, TITLE_LEFT + 4
        mov bp, .shadow_inks
        call .layer
        mov bx, TITLE_TOP
        mov di, TITLE_LEFT
        mov bp, .face_inks

; Draws the art from line BX and x = DI, with an ink from CS:BP for each of its rows.
.layer: mov si, .art
        add di, (.art_end - .art) / .ROW_LENGTH
.row:   mov cx, di
        mov ah, .ROW_LENGTH
.seek:  cs lodsb
        cmp al, '#'
        jne .passed
        mov dx, cx
.run:   add dx, TITLE_SCALE             ; every row ends in a space, which stops this
        dec ah
        cs lodsb
        cmp al, '#'
        je .run
        mov al, [cs:bp]
%rep TITLE_SCALE
        call span
        inc bx
%endrep
        sub bx, TITLE_SCALE
        mov cx, dx
.passed:
        add cx, TITLE_SCALE
        dec ah
        jnz .seek
        add bx, TITLE_SCALE
        dec di                          ; italics
        inc bp
        cmp si, .art_end
        jb .row
        ret

.art:   db "###########     #########      ###            "
.ROW_LENGTH equ $ - .art
        db "############   ###########     ###            "
        db "####     ####  ####    ###                    "
        db "####     #### ####            ####  ### ##### "
        db "####     #### ####            ####  ######### "
        db "############  ####             ###  #####     "
        db "###########   ####             ###  ####      "
        db "####          ####             ###  ###       "
        db "####           ####    ###     ###  ###       "
        db "####           ###########     ###  ###       "
        db "####            #########      ###  ###       "
        db "                              ####            "
        db "                           ######             "
        db "                           #####              "
.art_end:
.face_inks:
        db 0xFF, 0xFB, 0xBB, 0xBB, 0xB3, 0x33, 0xFF, 0xEE, 0xEA, 0xAA, 0xA2, 0x22, 0x22, 0x22
.shadow_inks:
        times (.art_end - .art) / .ROW_LENGTH db 0x00

; Each of the sixteen colours, along the bottom edge.
draw_swatches:
        mov bx, 190
.line:  mov al, 0x00
        xor cx, cx
.swatch:
        mov dx, cx
        add dx, WIDTH / 16
        call span
        mov cx, dx
        add al, 0x11
        jnc .swatch
        inc bx
        cmp bx, 200
        jb .line
        ret

; The BIOS can write text in graphics modes too.
draw_caption:
        mov ah, 0x0F
        int 0x10                        ; AH = columns, BH = page
        mov dl, ah
        sub dl, .end - .text
        shr dl, 1
        mov dh, 22
        mov ah, 0x02
        int 0x10
        mov si, .text
.next:  cs lodsb
        mov ah, 0x0E
        mov bl, 0x0F
        int 0x10
        cmp si, .end
        jb .next
        ret
.text:  db "16 colours, 3 voices"
.end:
