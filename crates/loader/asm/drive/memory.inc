; Memory, as a chain of blocks with a paragraph before each, since some programs walk it.

MORE_BLOCKS     equ 'M'
LAST_BLOCK      equ 'Z'

struc block
.mark:          resb 1
.owner:         resw 1                  ; a PSP, or 0 if it is free
.paragraphs:    resw 1
endstruc

        service 0x48, allocate
        service 0x49, release
        service 0x4A, resize

; Makes blocks for the first program and for an empty environment, in the three paragraphs below it.
make_first_blocks:
        mov dx, [psp]
        mov ax, dx
        sub ax, 3
        mov [first_block], ax
        mov es, ax
        mov byte [es:block.mark], LAST_BLOCK
        mov [es:block.owner], dx
        mov [es:16], ds
        inc ax
        mov [es:3 * 16 + PSP_ENVIRONMENT], ax
        neg ax
        add ax, [memory_top]
        mov [es:block.paragraphs], ax
        mov bx, 1
        call split_block
        call next_block
        mov [es:block.owner], dx
        mov bx, [es:16 + PSP_TOP]
        sub bx, dx

; Cuts the block at ES down to BX paragraphs, and frees the rest. AX is lost.
split_block:
        mov ax, [es:block.paragraphs]
        sub ax, bx
        jbe .done
        dec ax
        push es
        push ax
        mov [es:block.paragraphs], bx
        mov al, MORE_BLOCKS
        xchg al, [es:block.mark]
        push ax
        call step_past_block
        pop ax
        mov [es:block.mark], al
        mov [es:block.owner], ds
        pop word [es:block.paragraphs]
        pop es
.done:  ret

step_past_block:
        mov ax, es
        stc
        adc ax, [es:block.paragraphs]
        mov es, ax
        ret

; The zero flag is set if ES has a block's mark.
is_block:
        cmp byte [es:block.mark], MORE_BLOCKS
        je .done
        cmp byte [es:block.mark], LAST_BLOCK
.done:  ret

; Moves ES to the next block, or sets carry after the last. AX is lost.
next_block:
        cmp byte [es:block.mark], LAST_BLOCK
        stc
        je .done
        call step_past_block
        jc .broken
        call is_block
        jne .broken
.done:  ret
.broken:
        mov al, BROKEN_BLOCKS
        jmp abandon

; Adds any free blocks that follow to the one at ES. AX is lost.
join_blocks:
        push es
        call next_block
        jc .done
        cmp word [es:block.owner], 0
        jne .done
        mov ax, es
        pop es
        push ds
        mov ds, ax
        mov ax, [block.paragraphs]
        stc
        adc [es:block.paragraphs], ax
        mov al, [block.mark]
        mov [es:block.mark], al
        pop ds
        jmp join_blocks
.done:  pop es
        ret

; Gives the current program the first room for BX paragraphs, at segment AX. With none, carry is set
; and BX is the most that there is. ES and CX are lost.
take_block:
        mov es, [first_block]
        xor cx, cx
.next:  cmp word [es:block.owner], 0
        jne .pass
        call join_blocks
        mov ax, [es:block.paragraphs]
        cmp ax, bx
        jae .take
        cmp ax, cx
        jb .pass
        xchg ax, cx
.pass:  call next_block
        jnc .next
        mov bx, cx
        ret
.take:  call split_block
        mov ax, [psp]
        mov [es:block.owner], ax
        mov ax, es
        inc ax
        clc
        ret

allocate:
        call take_block
        jc give_most
        jmp succeed_with_ax
give_most:
        mov [bp + caller.bx], bx
lack_memory:
        mov al, NO_MEMORY
        jmp abandon

; Points ES at the block of the caller's ES, or else the service fails with the error in CL.
use_block:
        mov ax, [bp + caller.es]
        dec ax
        mov es, ax
        call is_block
        xchg ax, cx
        je .known
        jmp abandon
.known: jmp succeed

release:
        mov cl, INVALID_BLOCK
        call use_block
        mov [es:block.owner], ds
        ret

; A block that cannot grow so far grows as far as it can.
resize: mov cl, BROKEN_BLOCKS
        call use_block
        call join_blocks
        cmp bx, [es:block.paragraphs]
        ja .short
        jmp split_block
.short: mov bx, [es:block.paragraphs]
        jmp give_most

; Frees every block of the program whose PSP is DX.
release_all:
        mov es, [first_block]
.next:  cmp [es:block.owner], dx
        jne .pass
        mov [es:block.owner], ds
.pass:  call next_block
        jnc .next
        ret
