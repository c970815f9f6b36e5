; Pages, the palette and plain fills.
;
; The two pages are the top of the RAM that the display can show. A 64K machine has its RAM a
; second time at 10000h, so the same segments serve there.

UPPER_PAGE      equ 2000h - PAGE_BYTES / 16
LOWER_PAGE      equ UPPER_PAGE - PAGE_BYTES / 16
BIOS_PAGES      equ 048Ah               ; the BIOS's copy of PORT_PAGES
; For PORT_PAGES: the banks' arrangement, and the 16K blocks that are drawn on and shown.
%define PAGES(drawn, shown) ((BANKS - 1) << 6 | (drawn) / 400h << 3 | (shown) / 400h)

        section .bss
draw_segment:   resw 1                  ; the page that is drawn on
        section .text

%ifdef used.page_flip
; page_flip: shows the page that has been drawn, once the beam is out of the picture, and returns
; then. Drawing goes on in the other page, which still has the picture before last.
;
; The beam stays out for 62 lines. A page that is late but comes within those, or within STILL_ROWS
; more, is shown at once, and the next frame has to make up the time. Each frame that goes by with
; no new page since the last flip or frame_wait adds 1 to frames_dropped.
; A program that never flips draws on the page that is shown.
page_flip:
        mov al, [pages]
        xor al, PAGES(LOWER_PAGE, UPPER_PAGE) ^ PAGES(UPPER_PAGE, LOWER_PAGE)
        mov [pages], al
        mov [pages_due], al
        mov cx, [frame_awaited]
        cmp cx, [frame_count]
        je .wait
        mov al, TIMER_0_LATCH
        out PORT_TIMER_CONTROL, al
        in al, PORT_TIMER_0
        mov ah, al
        in al, PORT_TIMER_0
        xchg al, ah
        cmp ax, (SCREEN_HEIGHT - STILL_ROWS + 1) * LINE_COUNTS
        jb .wait
        mov al, [pages]
        mov dx, PORT_PAGES
        out dx, al
        mov byte [pages_due], 0
.wait:  cli
        cmp byte [pages_due], 0
        je .shown
        sti                             ; no interrupt is taken between this and HLT
        hlt
        jmp .wait
.shown: sti
        mov al, [pages]
        xor bx, bx
        mov es, bx
        mov [es:BIOS_PAGES], al         ; so that the BIOS draws where the runtime does
        mov ax, [frame_count]
        mov [frame_awaited], ax
        sub ax, cx
        dec ax
        add [frames_dropped], ax
        xor word [draw_segment], UPPER_PAGE ^ LOWER_PAGE
  %ifdef used.sprite_show
        SWAP_COVERED
  %endif
        ret

pages_start:
        mov al, PAGES(LOWER_PAGE, UPPER_PAGE)
        mov [pages], al
        mov dx, PORT_PAGES
        out dx, al
        xor bx, bx
        mov es, bx
        mov [es:BIOS_PAGES], al
        mov word [draw_segment], LOWER_PAGE
        mov al, 0
        jmp page_clear

        section .bss
frames_dropped: resw 1
pages:          resb 1                  ; what PORT_PAGES has, or is about to get
pages_due:      resb 1                  ; the same until the frame timer has written it, then 0
        section .text
%endif

%ifdef used.page_copy
; page_copy: copies the page that is shown to the one that is drawn on.
page_copy:
        push ds
        mov ax, [draw_segment]
        mov es, ax
        xor ax, UPPER_PAGE ^ LOWER_PAGE
        mov ds, ax
        xor si, si
        xor di, di
        mov cx, PAGE_BYTES / 2
        rep movsw
        pop ds
        ret
%endif

%ifdef used.page_clear
; page_clear: fills the page with colour AL.
page_clear:
        call spread_colour
        mov es, [draw_segment]
        xor di, di
        mov cx, PAGE_BYTES / 2
        rep stosw
        ret
%endif

%ifdef used.rectangle_fill
; rectangle_fill: fills BX dots by AH rows at CX,DX with colour AL. It is clipped to the screen.
; CX and BX are rounded down to whole bytes, and BX may be up to 510.
rectangle_fill:
        DOTS_TO_BYTES bx
        mov bh, ah
        call spread_colour
        push ax
        call clip
        pop ax
        jc .done
        test bh, bh
        jz .done
        mov es, [draw_segment]
        mov dl, bh
        mov bh, 0
.row:   mov cx, bx
        rep stosb
        sub di, bx
        NEXT_ROW 0
        dec dl
        jnz .row
.done:  ret
%endif

%ifdef used.spread_colour
; Gives every dot of AX the colour AL. It keeps the other registers.
spread_colour:
        push bx
        and ax, COLOURS - 1
        xchg ax, bx
        mov al, [cs:.bytes + bx]
        mov ah, al
        pop bx
        ret
.bytes:
  %assign colour 0
  %rep COLOURS
        db colour * 0FFh / (COLOURS - 1)
    %assign colour colour + 1
  %endrep
  %undef colour
%endif

%ifdef used.clip
; Cuts a box of BL bytes by BH rows at CX,DX down to what is on the screen, and gives its offset
; in DI. SI, which points to its bytes, moves to the first that is left. Sets CF if none is.
clip:   DOTS_TO_BYTES cx
        test dx, dx
        js .cut_top
.bottom:
        mov ax, SCREEN_HEIGHT
        sub ax, dx
        jle .unseen
        cmp al, bh
        jb .cut_bottom
.left:  test cx, cx
        js .cut_left
.right: mov ax, ROW_BYTES
        sub ax, cx
        jle .unseen
        cmp al, bl
        jb .cut_right
.place: mov di, dx
        add di, di
        mov di, [cs:.row_offsets + di]
        add di, cx
        ret
.unseen:
        stc
        ret
.cut_top:
        neg dx
        mov al, bh
        mov ah, 0
        cmp dx, ax
        jae .unseen
        sub bh, dl
        mov al, bl
        mul dl
        add si, ax
        xor dx, dx
        jmp .bottom
.cut_bottom:
        mov bh, al
        jmp .left
.cut_left:
        neg cx
        mov al, bl
        mov ah, 0
        cmp cx, ax
        jae .unseen
        sub bl, cl
        add si, cx
        xor cx, cx
        jmp .right
.cut_right:
        mov bl, al
        jmp .place
.row_offsets:
  %assign row 0
  %rep SCREEN_HEIGHT
        dw row % BANKS * BANK_BYTES + row / BANKS * ROW_BYTES
    %assign row row + 1
  %endrep
  %undef row
%endif

%ifdef used.palette_load
; palette_load: sets all COLOURS palette registers from the bytes at SI, such as a picture's
; NAME_palette. See palette_set for when to call it.
palette_load:
        mov bl, 0
.next:  mov ah, [si]
        inc si
        mov al, bl
        call palette_set
        inc bx
        cmp bl, COLOURS
        jb .next
        ret
%endif

%ifdef used.palette_set
; palette_set: has dots of value AL show as colour AH. It changes only AL and DX.
; The picture is one flat colour meanwhile, so call it just after page_flip or frame_wait.
palette_set:
        or al, GATE_ARRAY_PALETTE
        jmp gate_array_write
%endif

%ifdef used.border_set
; border_set: gives the border colour AH. It changes only AL and DX.
border_set:
        mov al, GATE_ARRAY_BORDER
        jmp gate_array_write
%endif

%ifdef used.gate_array_write
; Writes AH to the gate array's register AL.
gate_array_write:
        push ax
        mov dx, PORT_GATE_ARRAY
        in al, dx                       ; the next write is then an index
        pop ax
        out dx, al
        mov al, ah
        out dx, al
        mov al, 0                       ; an index outside the palette brings the picture back
        out dx, al
        ret
%endif
