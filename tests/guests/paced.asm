; A game's loop: after a slow start, each frame counts itself and works for about a quarter of its
; time, and every sixteenth for a frame and a half. The first key typed chooses how it waits.

        cpu 8086
        org 0x100

DATA_SEGMENT    equ 0x0700
FULL_LIVES      equ 3
VIDEO_STATUS    equ 0x3DA
RETRACE         equ 0x08
RETRACE_VECTOR  equ 0x0D * 4
LOOP_CLOCKS     equ 18

        absolute 0
frames:         resw 1
retraces:       resb 1
lives:          resb 1
table:          resb 4                  ; no instruction spells this one out

        section .text
start:  xor ax, ax
        mov es, ax
        mov word [es:RETRACE_VECTOR], on_retrace
        mov [es:RETRACE_VECTOR + 2], cs
        in al, 0x21
        and al, ~0x20
        out 0x21, al
        mov ax, DATA_SEGMENT
        mov ds, ax
        mov word [frames], 0
        mov byte [lives], FULL_LIVES
        mov bx, table
        mov word [bx + 1], 0xBEEF
        xor cx, cx
        loop $
        mov ah, 0
        int 0x16
        mov bx, ax
        and bx, 3
        shl bx, 1
        mov si, [cs:waits + bx]

play:   call si
        inc word [frames]
        mov cx, 20000 / LOOP_CLOCKS
        test byte [frames], 15
        jnz .work
        mov cx, 120000 / LOOP_CLOCKS
.work:  loop .work
        jmp play

waits:  dw until_start, until_end, until_counted, until_woken

until_start:
        mov dx, VIDEO_STATUS
.old:   in al, dx
        test al, RETRACE
        jnz .old
.new:   in al, dx
        test al, RETRACE
        jz .new
        ret

until_end:
        call until_start
.still: in al, dx
        test al, RETRACE
        loopnz .still
        ret

until_counted:
        mov al, [retraces]
.same:  cmp al, [retraces]
        je .same
        ret

until_woken:
        mov al, [retraces]
.same:  hlt
        cmp al, [retraces]
        je .same
        ret

on_retrace:
        push ax
        push ds
        mov ax, DATA_SEGMENT
        mov ds, ax
        inc byte [retraces]
        mov al, 0x20
        out 0x20, al
        pop ds
        pop ax
        iret
