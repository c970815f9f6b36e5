; The console services, on the BIOS's keyboard and teletype.

BACKSPACE       equ 8
TAB             equ 9
LINE_FEED       equ 10
RETURN          equ 13
ESCAPE          equ 27

; Shows AL. Keeps all registers.
put_character:
        push ax
        push bx
        push cx
        push dx
        push si
        push di
        push bp
        cmp al, TAB
        jne .plain
.tab:   mov al, ' '
        call put_character
        mov ah, 0x0F
        int 0x10
        mov ah, 0x03
        int 0x10
        test dl, 7
        jnz .tab
        jmp .done
.plain: mov ah, 0x0E
        mov bx, 7
        int 0x10
.done:  pop bp
        pop di
        pop si
        pop dx
        pop cx
        pop bx
        pop ax
        ret

; Waits for a character, in AL. An extended key is a 0 and then its scan code.
get_character:
        mov al, 0
        xchg al, [scan_code]
        test al, al
        jnz .done
        mov ah, 0x00
        int 0x16
        test al, al
        jnz .done
        test ah, ah
        jz get_character                ; left by Break
        mov [scan_code], ah
.done:  ret

; The zero flag is set if no character is waiting.
peek_character:
        cmp byte [scan_code], 0
        jnz .done
        mov ah, 0x01
        int 0x16
        jz .done
        test ax, ax
        jnz .done
        int 0x16                        ; AH is 0: drop what Break left
        jmp peek_character
.done:  ret

read_and_echo:
        call get_character
        jmp echo
write_character:
        mov al, dl
echo:   call put_character
        jmp give_al

direct_console:
        cmp dl, 0xFF
        jne write_character
        or byte [bp + caller.flags], ZERO_FLAG
        call peek_character
        jnz .ready
        jmp give_zero
.ready: and byte [bp + caller.flags], ~ZERO_FLAG & 0xFF
read_character:
        call get_character
        jmp give_al

write_string:
        mov al, [es:di]
        inc di
        cmp al, '$'
        je .done
        call put_character
        jmp write_string
.done:  jmp give_al

input_status:
        call peek_character
        mov al, 0
        jz .done
        dec ax
.done:  jmp give_al

flush_and_read:
        call peek_character
        jz .empty
        call get_character
        jmp flush_and_read
.empty: mov al, [bp + caller.ax]
        cmp al, 0x01
        je read_and_echo
        cmp al, 0x06
        je direct_console
        cmp al, 0x07
        je read_character
        cmp al, 0x08
        je read_character
        cmp al, 0x0A
        je read_line
        jmp give_zero

; Edits a line in the buffer at ES:DI: its room, then the count, the text and a return.
read_line:
        xor bx, bx
        mov cl, [es:di]
        sub cl, 1
        jb .done
.key:   call get_character
        cmp al, RETURN
        je .finish
        cmp al, BACKSPACE
        je .back
        cmp al, ESCAPE
        je .clear
        test al, al
        jz .extended
        cmp bl, cl
        jae .key
        mov [es:di + bx + 2], al
        inc bx
        call put_character
        jmp .key
.extended:
        call get_character
        jmp .key
.back:  call rub_out
        jmp .key
.clear: call rub_out
        test bx, bx
        jnz .clear
        jmp .key
.finish:
        mov [es:di + 1], bl
        mov [es:di + bx + 2], al
        call put_character
.done:  ret

rub_out:
        test bx, bx
        jz .done
        dec bx
        mov al, BACKSPACE
        call put_character
        mov al, ' '
        call put_character
        mov al, BACKSPACE
        call put_character
.done:  ret

; Gives up to CX bytes of a typed line at ES:DI, and their count in the caller's AX.
read_console:
        jcxz .done
        cmp word [line_left], 0
        jne .give
        call refill_line
.give:  cmp cx, [line_left]
        jbe .copy
        mov cx, [line_left]
.copy:  mov [bp + caller.ax], cx
        sub [line_left], cx
        mov si, [line_next]
        rep movsb
        mov [line_next], si
.done:  ret

refill_line:
        push es
        push di
        push cx
        push ds
        pop es
        mov di, line
        mov byte [di], LINE_ROOM
        call read_line
        mov al, LINE_FEED
        mov [di + bx + 3], al
        call put_character
        add bx, 2
        mov [line_left], bx
        mov word [line_next], line + 2
        pop cx
        pop di
        pop es
        ret
