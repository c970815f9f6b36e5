; Placing a program in RAM and starting it, as DOS's EXEC does.
;
; A front end is assembled for offset 0 and ends with the label `program`. The builder appends
; the description below, the relocations, any drive and, from the next paragraph, the program's image.

PSP_PARAGRAPHS  equ 0x10
PSP_TOP         equ 2
PACKED_PIECE    equ 0x0F00              ; paragraphs that are unpacked at a time
LOADING_STACK   equ 256                 ; just above the image; .least allows for it

; Segments count from the PSP.
struc description
.image:         resw 1                  ; paragraphs from the front end to the image
.stored:        resw 1                  ; paragraphs that are there; unless they are packed, the rest are zeros
.paragraphs:    resw 1                  ; of the whole image
.least:         resw 1                  ; paragraphs of memory, the PSP included
.most:          resw 1
.cs:            resw 1
.ss:            resw 1
.sp:            resw 1                  ; 0 for as high as memory allows
.return_words:  resw 1                  ; of PSP:0000, to leave on the stack
.relocations:   resw 1                  ; each an offset and a segment within the image
.pieces:        resw 1                  ; of the image, if it is packed
.psp:           resw 1                  ; its segment, for a cartridge that starts by itself
.root:          resw 1                  ; the offset of a cartridge's root directory
.block_bytes:   resw 1                  ; of a packed file that are unpacked at a time
endstruc

; Carry is set if the program does not fit between the PSP at ES and its top of memory.
check_room:
        mov ax, [es:PSP_TOP]
        mov dx, es
        sub ax, dx
        cmp ax, [cs:program + description.least]
        ret

; Copies the image from segment AX to follow the PSP at ES, then starts it at offset BX.
copy_and_start:
        mov bp, es
        lea dx, [bp + PSP_PARAGRAPHS]
%ifdef UNDER_DOS
        mov cx, dx
        add cx, [cs:program + description.paragraphs]
        mov ss, cx                      ; the stack that DOS gave may lie within the image
        mov sp, LOADING_STACK
%endif
        cld
        push bx
        mov cx, [cs:program + description.pieces]
        jcxz .plain
        xor si, si
.piece: mov ds, ax
        mov es, dx
        xor di, di
        push cx
        call unpack
        mov ax, si
        and si, 15
        mov cl, 4
        shr ax, cl
        mov dx, ds
        add ax, dx
        pop cx
        mov dx, es
        add dx, PACKED_PIECE
        loop .piece
        jmp .copied

.plain: mov bx, [cs:program + description.stored]
.paragraph:
        lea cx, [bp + PSP_PARAGRAPHS]
        add cx, [cs:program + description.paragraphs]
        cmp dx, cx
        je .copied
        mov es, dx
        inc dx
        xor di, di
        mov cx, 8
        test bx, bx
        jz .zeros
        dec bx
        mov ds, ax
        inc ax
        xor si, si
        rep movsw
        jmp .paragraph
.zeros: xor ax, ax
        rep stosw
        jmp .paragraph
.copied:
        pop bx

; Relocates the image that follows the PSP at segment BP, and starts it at offset BX.
start_program:
        push cs
        pop ds
        lea dx, [bp + PSP_PARAGRAPHS]
        mov si, program + description_size
        mov cx, [program + description.relocations]
        jcxz .stack
.relocate:
        lodsw
        mov di, ax
        lodsw
        add ax, dx
        mov es, ax
        add [es:di], dx
        loop .relocate

.stack: mov es, bp
        mov dx, [program + description.ss]
        add dx, bp
        mov di, [program + description.sp]
        test di, di
        jnz .switch
        mov ax, [es:PSP_TOP]
        sub ax, dx
        cmp ax, 0x1000
        jae .switch
        mov cl, 4
        shl ax, cl
        mov di, ax
.switch:
        mov ss, dx
        mov sp, di
        xor ax, ax
        cmp word [program + description.return_words], 1
        jb .enter
        je .near
        push bp
.near:  push ax

.enter: mov di, sp
        mov dx, [program + description.cs]
        add dx, bp
        push dx
        push bx
        mov si, bx
        mov bx, ax
        mov cx, 0x00FF
        mov dx, bp
        mov ds, bp
        sti
        retf

%include "../../pack/asm/unpack.inc"
