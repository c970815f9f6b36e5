; Prints what programs learn of the shell and the system: the segments of the shell's vectors less that of the
; parent, the environment, the devices' names, and the critical-error flag in and after a handler of INT 24h.
%include "dos_show.inc"
        say 'vectors='
        mov si, vectors
vector: lodsb
        mov ah, 35h
        int 21h
        mov ax, es
        sub ax, [16h]
        call hex
        cmp si, vectors + 4
        jb vector
        say ' grandparent='
        mov es, [16h]
        mov ax, [es:16h]
        sub ax, [16h]
        call hex

        say 13, 10
        mov es, [2Ch]
        xor si, si
string: call letter
        cmp word [es:si], 0
        jne string

        say 13, 10
        mov ah, 52h
        int 21h
        add bx, 17h
device: test byte [es:bx + 5], 80h
        jz .next
        lea si, [bx + 10]
        mov cx, 7
.name:  call letter
        loop .name
.next:  les bx, [es:bx]
        cmp bx, 0FFFFh
        jne device

        say 13, 10, 'flag='
        mov ah, 34h
        int 21h
        mov [in_dos], bx
        mov [in_dos + 2], es
        mov ax, 2524h
        mov dx, handler
        int 21h
        mov ah, 36h                     ; on an empty drive A
        mov dl, 1
        int 21h
        mov ax, [seen]
        call hex
        say ' then '
        les bx, [in_dos]
        mov ax, [es:bx]
        call hex
        done

letter: mov dl, [es:si]
        inc si
        cmp dl, 0
        jne .show
        mov dl, ' '
.show:  mov ah, 2
        int 21h
        ret

handler:
        push ds
        push bx
        lds bx, [cs:in_dos]
        push word [bx]
        pop word [cs:seen]
        pop bx
        pop ds
        mov al, 0
        iret

vectors: db 22h, 23h, 24h, 2Eh
in_dos: dd 0
seen:   dw 0FFFFh
