; Throws away what was typed ahead.
flush_keys:
        mov ah, 1
        int 0x16
        jz .empty
        mov ah, 0
        int 0x16
        jmp flush_keys
.empty: ret

; Waits for a key and prints its character. Ctrl-Z ends the run.
echo_key:
        mov ah, 0
        int 0x16
        cmp al, 0x1A
        je .end
        out 0xE9, al
        ret
.end:   mov al, 0
        jmp exit
