; unpack: undoes the compression of `pcjr asset pack`.
;
; In:   DS:SI = the packed bytes        ES:DI = where they go
; Out:  SI and DI are just past what was read and written, and the direction flag is clear.
;       AX, BX, CX and DX are lost.
;
; Neither side may run past the end of its segment, and the output is read back as it grows.
; The routine writes nothing else but 2 bytes of stack, so it runs from ROM. Interrupts may stay on:
; an 8088 that resumes a string instruction remembers one prefix, and none here has two.
;
; The data is a series of steps, each of which copies some literal bytes and then repeats some output:
;
;   token, LLLMMMMF     L = 0-6 literals, or 7 if a count follows
;   [count] literals    M = a repeat of 3-17 bytes, or 15 if a count follows the distance
;   distance [count]    F = 1 if the distance, which is negated, is a word and not a byte
;
; A count is a byte, or 0 and then a word. A repeat whose count is the byte 1 ends the data.

unpack:
        push bp
        mov bp, ds
        mov dx, es
        cld
        xor cx, cx                      ; every copy leaves CX at 0 again
        jmp short .step

.many_literals:
        lodsb
        mov cl, al
        test al, al
        jnz .literal_words
        lodsw
        xchg ax, cx
.literal_words:
        shr cx, 1
        rep movsw
        adc cx, cx
        jmp short .literals

.far:   lodsw
        cmp cl, 15
        je .long_repeat
.short_repeat:
        add cl, 3
        xchg ax, si
        add si, di
        mov ds, dx
.last_bytes:
        rep movsb
        mov ds, bp
        xchg ax, si

.step:  lodsb
        cmp al, 0x20
        jb .repeat
        mov bl, al
        mov cl, 5
        shr al, cl
        cmp al, 7
        je .many_literals
        mov cl, al
.literals:
        rep movsb
        xchg ax, bx
        and al, 0x1F
.repeat:
        shr al, 1
        mov cl, al
        jc .far
        lodsb
        mov ah, 0xFF
        cmp cl, 15
        jne .short_repeat

.long_repeat:
        xchg ax, bx
        lodsb
        mov cl, al
        cmp al, 1
        ja .counted
        je .done
        lodsw
        xchg ax, cx
.counted:
        mov ds, dx
        cmp bx, -1
        je .fill                        ; a word would be read before its second byte is written
        xchg ax, si
        lea si, [bx + di]
        shr cx, 1
        rep movsw
        adc cx, cx
        jmp .last_bytes

.fill:  mov al, [bx + di]
        mov ah, al
        mov ds, bp
        shr cx, 1
        rep stosw
        adc cx, cx
        rep stosb
        jmp .step

.done:  pop bp
        ret
