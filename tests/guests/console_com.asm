; A .com program: uses DOS's console, is refused a file, and ends with a near return.

        cpu 8086
        org 0x100

        cmp word [0], 0x20CD
        jne .end
        mov dx, prompt
        mov ah, 0x09
        int 0x21
        xor bx, bx
        mov cx, 20
        mov dx, typed
        mov ah, 0x3F
        int 0x21
        add ax, typed - greeting
        mov cx, ax
        inc bx
        mov dx, greeting
        mov ah, 0x40
        int 0x21

        mov dx, file
        mov ax, 0x3D00
        int 0x21
        jnc .end
        cmp ax, 2
        jne .end

        mov cx, 0x173B                  ; 23:59:07
        mov dx, 0x0700
        mov ah, 0x2D
        int 0x21
        mov ah, 0x2C
        int 0x21
        cmp cx, 0x173B
        jne .end
        cmp dh, 7
        jne .end

        mov dx, farewell
        mov ah, 0x09
        int 0x21
.end:   ret

prompt: db "Name? $"
farewell:
        db "All", 9, "done$"
file:   db "NONE.TXT", 0
greeting:
        db "Hello, "
typed:
