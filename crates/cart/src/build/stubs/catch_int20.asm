; Goes before command.asm when the program has an INT 20h, which crashes DOS unless CS is the PSP.
; Takes over that vector until the program ends. It runs at any offset, with DS = the PSP.

        cpu 8086

EXIT_ADDRESS    equ 0x0A                ; in the PSP
SPARE           equ 0x40                ; sixteen bytes of the PSP that DOS 2 and 3 do not use
CALL_FAR        equ 0x9A
OLD_EXIT        equ SPARE + 5
OLD_VECTOR      equ SPARE + 9
VECTOR          equ 0x20 * 4

        call install

int20:  mov ax, 0x4C00
        int 0x21

; DOS comes here through the far call in the PSP, however the program ended.
restore:
        push bp
        mov bp, sp
        push ds
        push es
        push ax
        mov ds, [bp + 4]
        mov ax, 0                       ; the flags are DOS's answer to COMMAND
        mov es, ax
        mov ax, [OLD_VECTOR]
        mov [es:VECTOR], ax
        mov ax, [OLD_VECTOR + 2]
        mov [es:VECTOR + 2], ax
        les ax, [OLD_EXIT]
        mov [bp + 2], ax
        mov [bp + 4], es
        pop ax
        pop es
        pop ds
        pop bp
        retf

install:
        pop bp
        mov byte [SPARE], CALL_FAR
        lea ax, [bp + restore - int20]
        mov [SPARE + 1], ax
        mov [SPARE + 3], cs
        les ax, [EXIT_ADDRESS]
        mov [OLD_EXIT], ax
        mov [OLD_EXIT + 2], es
        mov word [EXIT_ADDRESS], SPARE
        mov [EXIT_ADDRESS + 2], ds
        xor ax, ax
        mov es, ax
        xchg bp, [es:VECTOR]
        mov [OLD_VECTOR], bp
        mov ax, cs
        xchg ax, [es:VECTOR + 2]
        mov [OLD_VECTOR + 2], ax
        push ds
        pop es
