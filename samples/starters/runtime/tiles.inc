; Tiles and their map, as `pcjr asset tiles` makes them. SI is the address of the whole asset.
;
; They are clipped at every edge, and X is rounded down to a whole byte.
; The map is read through DS, so a program may change it.

struc tile_set
.bytes_across:  resb 1
.height:        resb 1
.tile_size:     resw 1
.first_tile:    resw 1                  ; from the start of the asset
.count:         resw 1
.columns:       resw 1
.rows:          resw 1
.map:
endstruc

MOST_TILES_IN_A_BYTE equ 256            ; with more, each entry of the map is a word

%ifdef used.map_draw
; map_draw: draws the map of SI with its top left corner at CX,DX.
; To show a part of a map that is larger than the screen, make them negative.
map_draw:
        push bp
        mov bp, dx
        xor dx, dx                      ; the row
.row:   cmp bp, SCREEN_HEIGHT
        jge .done
        mov al, [si + tile_set.height]
        mov ah, 0
        add ax, bp
        push ax
        jle .next_row
        push cx
        push dx
        xor bx, bx
        call map_entry
        mov di, [si + tile_set.columns]
.cell:  cmp cx, SCREEN_WIDTH
        jge .row_drawn
        mov dl, [si + tile_set.bytes_across]
        mov dh, 0
  %rep RUNTIME_DOTS_PER_BYTE / 2
        add dx, dx
  %endrep
        mov ax, [bx]
        inc bx
        cmp word [si + tile_set.count], MOST_TILES_IN_A_BYTE
        ja .word_entry
        mov ah, 0
.read:  add dx, cx
        jle .next_cell
        push dx
        push bx
        push si
        push di
        mov dx, bp
        call tile_draw
        pop di
        pop si
        pop bx
        pop dx
.next_cell:
        mov cx, dx
        dec di
        jnz .cell
.row_drawn:
        pop dx
        pop cx
.next_row:
        pop bp
        inc dx
        cmp dx, [si + tile_set.rows]
        jb .row
.done:  pop bp
        ret
.word_entry:
        inc bx
        jmp .read
%endif

%ifdef used.map_tile_at
; map_tile_at: gives AX = the tile that is CX,DX dots from the corner of the map of SI, and
; BX = the address of its entry. It sets CF if that is outside the map. It keeps SI.
map_tile_at:
        mov ax, dx
        or ax, cx
        js .outside
        DOTS_TO_BYTES cx
        xchg ax, dx
        mov bl, [si + tile_set.height]
        mov bh, 0
        cwd
        div bx
        xchg ax, cx
        mov bl, [si + tile_set.bytes_across]
        cwd
        div bx
        cmp ax, [si + tile_set.columns]
        jae .outside
        cmp cx, [si + tile_set.rows]
        jae .outside
        xchg ax, bx
        mov dx, cx
        call map_entry
        mov ax, [bx]
        cmp word [si + tile_set.count], MOST_TILES_IN_A_BYTE
        ja .done
        xor ah, ah
.done:  ret
.outside:
        stc
        ret
%endif

%ifdef used.map_entry
; Gives BX = the address of the entry in column BX of row DX. It changes only AX and DX besides.
map_entry:
        xchg ax, dx
        mul word [si + tile_set.columns]
        add bx, ax
        cmp word [si + tile_set.count], MOST_TILES_IN_A_BYTE
        jbe .scaled
        add bx, bx
.scaled:
        lea bx, [bx + si + tile_set.map]
        ret
%endif

%ifdef used.tile_draw
  %macro SOLID_STRIP 1
%%row:
        times %1 / 2 movsw
        times %1 % 2 movsb
        add si, dx
        LOOP_ROWS %1, %%row
        ret
  %endmacro

; tile_draw: draws tile AX of SI at CX,DX.
tile_draw:
        push bp
        push ds
        mov es, [draw_segment]
        xchg ax, di
        LOAD_ASSET_SEGMENT
        xchg ax, di
        mov di, dx
        mul word [si + tile_set.tile_size]
        mov dx, di
        mov bx, [si + tile_set.bytes_across]
        add ax, [si + tile_set.first_tile]
        add si, ax
        DRAW_IN_STRIPS SOLID_STRIP
%endif
