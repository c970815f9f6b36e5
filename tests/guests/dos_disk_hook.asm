; Stays resident on INT 13h, as the command tail says. I inverts bit 5 of what is written and read beyond
; cylinder 0, so that letters change case on the diskette. P says that the diskette is protected, and C that
; what lies beyond cylinder 0 has a bad CRC.
        cpu 8086
        org 100h

        mov al, [82h]
        mov [manner], al
        mov ax, 3513h
        int 21h
        mov [old], bx
        mov [old + 2], es
        mov ax, 2513h
        mov dx, hook
        int 21h
        mov dx, last
        int 27h

hook:   cmp ah, 2
        jb .pass
        cmp byte [cs:manner], 'P'
        jne .data
        cmp ah, 3
        je .fail                        ; 3 is the status too
.pass:  jmp far [cs:old]
.data:  test ch, ch
        jz .pass
        cmp byte [cs:manner], 'I'
        je .invert
        mov ah, 10h
.fail:  stc
        sti
        retf 2
.invert:
        mov [cs:sectors], al
        call invert
        pushf
        call far [cs:old]
        call invert
        retf 2

invert: pushf
        push bx
        push cx
        mov ch, [cs:sectors]
        mov cl, 0
        shl cx, 1
.byte:  xor byte [es:bx], 20h
        inc bx
        loop .byte
        pop cx
        pop bx
        popf
        ret

old:    dd 0
manner: db 0
sectors: db 0
last:
