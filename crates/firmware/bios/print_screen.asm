; INT 05h: prints the screen on printer 0. It reads through INT 10h, so graphics modes work too.

PRINT_SCREEN_DONE       equ 0x00
PRINT_SCREEN_BUSY       equ 0x01
PRINT_SCREEN_FAILED     equ 0xFF
PRINT_SCREEN_ROWS       equ 25
PRINT_SCREEN_FAULTS     equ 0x29        ; out of paper, I/O error, time-out

print_screen:
        push ds
        push ax
        mov ax, DATA_SEGMENT
        mov ds, ax
        mov al, PRINT_SCREEN_BUSY
        xchg al, [PRINT_SCREEN_STATUS]
        cmp al, PRINT_SCREEN_BUSY
        je .leave
        sti
        push bx
        push cx
        push dx
        push bp                         ; a program's own INT 10h need not keep it
        mov ah, 0x0F
        int 0x10                        ; BH = active page
        mov bl, ah
        mov ah, 0x03
        int 0x10
        push dx
        call .print_page
        mov cl, PRINT_SCREEN_DONE
        jz .restore
        mov cl, PRINT_SCREEN_FAILED
.restore:
        pop dx
        mov ah, 0x02
        int 0x10
        mov [PRINT_SCREEN_STATUS], cl
        pop bp
        pop dx
        pop cx
        pop bx
.leave: pop ax
        pop ds
        iret

; Prints page BH, of BL columns. This and the two routines below clear ZF if the printer fails.
.print_page:
        xor cx, cx
        call .new_line
        jnz .return
.cell:  mov dx, cx
        mov ah, 0x02
        int 0x10
        mov ah, 0x08
        int 0x10
        test al, al
        jnz .visible
        mov al, ' '
.visible:
        call .print
        jnz .return
        inc cx
        cmp cl, bl
        jb .cell
        call .new_line
        jnz .return
        mov cl, 0
        inc ch
        cmp ch, PRINT_SCREEN_ROWS
        jb .cell
.return:
        ret

.new_line:
        mov al, 0x0D
        call .print
        jnz .return
        mov al, 0x0A
.print: xor dx, dx
        mov ah, 0
        int 0x17
        test ah, PRINT_SCREEN_FAULTS
        ret
