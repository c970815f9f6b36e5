; The BIOS's own messages.

; Prints the text at CS:SI, up to a 0. Keeps all registers but SI.
print_text:
        push ax
.next:  cs lodsb
        test al, al
        jz .done
        call print_character
        jmp .next
.done:  pop ax
        ret

; Prints AX as four hexadecimal digits. Keeps all registers.
print_hex:
        push cx
        mov cx, 4
.digit: times 4 rol ax, 1
        push ax
        and al, 0x0F
        add al, "0"
        cmp al, "9"
        jbe .print
        add al, "A" - "9" - 1
.print: call print_character
        pop ax
        loop .digit
        pop cx
        ret

; Prints AL. Changes AX.
print_character:
        push bx
        push bp
        mov ah, 0x0E
        mov bx, 0x000F                  ; white, in a graphics mode
        int 0x10
        pop bp
        pop bx
        ret

; Prints the text at CS:SI and waits for a key.
prompt_for_key:
        call print_text
        mov ah, 0
        int 0x16
        ret
