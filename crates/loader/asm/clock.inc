; The date, which stands still, and the time, from the BIOS's ticks.

TICKS_PER_HOUR  equ 65543               ; a word holds all but 7 of them
SECONDS_PER_HOUR equ 3600

get_date:
        mov ax, [year]
        mov [bp + caller.cx], ax
        mov ax, [month_and_day]
        mov [bp + caller.dx], ax
        mov al, [weekday]
        jmp give_al

set_date:
        mov [year], cx
        mov [month_and_day], dx
        jmp give_zero

get_time:
        mov ah, 0x00
        int 0x1A
        mov al, TICKS_PER_HOUR - 0x10000
        mul cl
        sub dx, ax
        sbb cx, 0                       ; now hours, and 65536ths of an hour
        mov [bp + caller.cx + 1], cl
        mov ax, 60
        mul dx
        mov [bp + caller.cx], dl
        mov dx, 60
        mul dx
        mov [bp + caller.dx + 1], dl
        mov dx, 100
        mul dx
        mov [bp + caller.dx], dl
        jmp give_zero

set_time:
        cmp ch, 24
        jae .invalid
        cmp cl, 60
        jae .invalid
        cmp dh, 60
        jae .invalid
        mov al, 60
        mul cl
        add al, dh
        adc ah, 0
        mov dx, ax
        mov ax, SECONDS_PER_HOUR - 1    ; round up, so that the same second reads back
        mov bx, SECONDS_PER_HOUR
        div bx
        mov dx, ax
        mov cl, ch
        mov ch, 0
        mov al, TICKS_PER_HOUR - 0x10000
        mul cl
        add dx, ax
        adc cx, 0
        mov ah, 0x01
        int 0x1A
        jmp give_zero
.invalid:
        mov al, 0xFF
        jmp give_al
