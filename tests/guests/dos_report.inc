; The routines of dos_calls.inc. The program supplies `fcb` and `buffer`, and may define TO_DEBUG_PORT.

heading:
        pop si
        call new_line
        call text
        jmp si

; Starts a line with AX and the text at SI, to which it points DX.
title:  call new_line
        call show_ax
        mov dx, si
        call space
        jmp text

on_path:
        pop si
        call title
        push si
        mov bp, ax
        int 0x21
        call outcome
        jc .done
        xchg ax, bp
        and ah, 0xFE
        cmp ah, 0x3C
        clc
        jne .done
        mov bx, bp
        mov ah, 0x3E
        int 0x21
.done:  ret

keep_open:
        pop si
        call title
        push si
        int 0x21
        mov bx, ax
        jmp outcome

on_paths:
        pop si
        mov ax, 0x5600
        call title
        mov di, si
        call space
        call text
        push si
        int 0x21
        jmp outcome

arguments:
        lodsw
        mov cx, [si]
        mov dx, [si + 2]
        add si, 4
        call new_line
        call show_ax
        jmp show_cx

on_handle:
        pop si
        call arguments
        push si
        mov si, buffer
        clc
        int 0x21
        jmp outcome

on_fcb: pop si
        call arguments
        push si
        int 0x21
        call space
        jmp show_al

show_position:
        call show_cx
        show fcb + 12, 8
        show fcb + 32, 5
        ret

name_fcb:
        mov di, fcb
        mov cx, 44
        xor al, al
        rep stosb
        pop si
        lodsb
        mov [fcb - 1], al
        mov di, fcb + 1
        mov cx, 11
        rep movsb
        push si
        mov si, fcb + 1
        call new_line
        jmp text

on_text:
        push ax
        mov di, buffer
        mov cx, 16
        mov al, '#'
        rep stosb
        pop ax
        pop si
        call title
        push si
        mov si, dx
        mov di, buffer
        int 0x21
        mov ah, al
        sub si, dx
        mov dx, si
        mov al, dl
        call show_ax
        show buffer, 16
        ret

; Goes on from a search's first call, showing each attribute and name.
list:   jc .done
        mov al, [buffer + 21]
        call space
        call show_al
        call space
        mov si, buffer + 30
        call text
        mov ah, 0x4F
        int 0x21
        jnc list
        call show_ax
.done:  ret

show_directory:
        mov si, buffer
        mov dl, 0
        mov ah, 0x47
        int 0x21
        call space
        mov al, '\'
        call put
        jmp text

dump:   pop si
        push cx
        mov cx, [si + 2]
        lea bp, [si + 4]
        mov si, [si]
        call space
.next:  lodsb
        call show_al
        loop .next
        pop cx
        jmp bp

outcome:
        pushf
        push si
        mov si, fine
        jnc .say
        mov si, failed
.say:   call text
        pop si
        popf
        jnc .done
        pushf
        call show_ax
        popf
.done:  ret

show_cx:
        xchg ax, cx
        call show_ax
        xchg ax, cx
        ret

show_dx:
        xchg ax, dx
        call show_ax
        xchg ax, dx
        ret

show_ax:
        call space
        xchg al, ah
        call show_al
        xchg al, ah
show_al:
        push ax
        times 4 shr al, 1
        call .digit
        pop ax
.digit: push ax
        and al, 15
        add al, 0x90
        daa
        adc al, 0x40
        daa
        jmp put_and_restore

new_line:
        push ax
        mov al, 13
        call put
        mov al, 10
        jmp put_and_restore

space:  push ax
        mov al, ' '
put_and_restore:
        call put
        pop ax
        ret

text:   push ax
.next:  lodsb
        test al, al
        jz .done
        call put
        jmp .next
.done:  pop ax
        ret

%ifdef TO_DEBUG_PORT
put:    out 0xE9, al
%else
put:    push ax
        push dx
        mov dl, al
        mov ah, 2
        int 0x21
        pop dx
        pop ax
%endif
        ret

fine:     db " ok", 0
failed:   db " error", 0
