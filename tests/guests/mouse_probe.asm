; A DOS program that calls INT 33h and prints the answers on the debug port. Wherever it waits for
; a key, mouse_probe.script first works the mouse.

        cpu 8086
        org 0x100

CRTC_INDEX      equ 0x3D4
CRTC_CURSOR     equ 14
WINDOW          equ 0xB800
PATTERN         equ 0x1B
LOG_ENTRY_WORDS equ 6
NO_DOUBLING     equ 0x7FFF              ; a speed that the mouse never reaches
WAITS           equ 0x04F0              ; counts them, for the script

; Prints the call, and AX, BX, CX and DX after it.
%macro MOUSE 1-4 0x1111, 0x2222, 0x3333
        call call_and_print
        dw %1, %2, %3, %4
%endmacro

%macro QUIETLY 1-4 0, 0, 0
        mov ax, %1
        mov bx, %2
        mov cx, %3
        mov dx, %4
        int 0x33
%endmacro

%macro RESET 0
        MOUSE 0
        QUIETLY 0x13, 0, 0, NO_DOUBLING
%endmacro

%macro SAY 1
        call print_inline
        db %1, 10, 0
%endmacro

%macro AFTER 1
        SAY {"after ", %1}
        call await_key
%endmacro

        mov ax, 3
        int 0x10
        call places
        call movement
        call buttons
        call events
        call settings
        call text_cursors
        call modes
        mov ax, 3
        int 0x10
        RESET
        SAY "done"
        mov al, 0
        out 0xE8, al

places: RESET
        MOUSE 3
        MOUSE 4, 0, 101, 53
        MOUSE 3
        MOUSE 4, 0, 1000, -5
        MOUSE 3
        MOUSE 7, 0, 300, 100
        MOUSE 8, 0, 20, 90
        MOUSE 3
        MOUSE 4, 0, 0, 500
        MOUSE 3
        mov ax, 6
        int 0x10
        RESET
        MOUSE 7, 0, 0, 2000
        MOUSE 4, 0, 1500, 7
        MOUSE 3
        ret

movement:
        RESET
        AFTER "move 5 6"
        MOUSE 3
        MOUSE 0x0B
        MOUSE 0x0B
        AFTER "move -3 -3"
        MOUSE 3
        AFTER "move -3 -3"
        MOUSE 3
        MOUSE 0x0B
        MOUSE 0x0F, 0, 16, 4
        AFTER "move 7 7"
        MOUSE 3
        MOUSE 0x0F, 0, 8, 16
        AFTER "move 200 -100"
        MOUSE 3
        MOUSE 0x0B
        AFTER "move 500 500"
        MOUSE 3
        MOUSE 0x0B
        RESET                           ; Microsoft's keeps some of what went past the edge
        AFTER "move -20 -4"
        MOUSE 3
        MOUSE 0x0B
        ret

buttons:
        RESET
        AFTER "click, move 4 4, hold left, move 4 4, hold right"
        MOUSE 3
        MOUSE 5, 0
        MOUSE 5, 0
        MOUSE 6, 0
        MOUSE 5, 1
        MOUSE 6, 1
        mov ah, 4
        int 0x10
        call print_pen
        MOUSE 0x0E
        mov ah, 4
        int 0x10
        call print_pen
        MOUSE 0x0D
        AFTER "release both"
        MOUSE 6, 1
        MOUSE 6, 0
        MOUSE 5, 2
        ret

print_pen:
        test ah, ah
        jnz .seen
        SAY "no pen"
        ret
.seen:  mov ax, 1
        mov cl, 0
        jmp print_registers

events: RESET
        MOUSE 0x0C, 0, 0x1F, handler
        AFTER "move 2 4, click, click right"
        call print_log
        MOUSE 0x14, 0, 0x04, handler
        AFTER "move 2 4, click"
        call print_log
        MOUSE 0x18, 0, 0x22, handler
        QUIETLY 0x19, 0, 0x22
        mov si, cs
        sub bx, si
        call print_registers
        MOUSE 0x19, 0, 0x42
        MOUSE 0x18, 0, 0x02, handler
        AFTER "click, then click with Shift"
        call print_log
        RESET
        AFTER "click"
        call print_log
        ret

handler:
        push di
        mov di, [cs:log_end]
        mov [cs:di], ax
        mov [cs:di + 2], bx
        mov [cs:di + 4], cx
        mov [cs:di + 6], dx
        mov [cs:di + 8], si
        pop word [cs:di + 10]
        add word [cs:log_end], 2 * LOG_ENTRY_WORDS
        retf

print_log:
        mov si, log
.entry: cmp si, [log_end]
        je .done
        mov cx, LOG_ENTRY_WORDS
.word:  lodsw
        call print_word
        loop .word
        SAY "event"
        jmp .entry
.done:  mov word [log_end], log
        ret

settings:
        RESET
        MOUSE 0x1B
        MOUSE 0x1A, 20, 200, 40
        MOUSE 0x1B
        QUIETLY 0x1A, 100, 25, 50
        QUIETLY 0x13, 0, 0, NO_DOUBLING
        AFTER "move 8 8"
        MOUSE 3
        MOUSE 0x0B
        RESET
        MOUSE 0x1B
        MOUSE 0x1A, 50, 50, 50
        MOUSE 0x1C, 2
        MOUSE 0x1D, 1
        MOUSE 0x1E
        MOUSE 0x22, 2
        MOUSE 0x23
        MOUSE 0x24
        MOUSE 0x11
        MOUSE 0x50
        MOUSE 4, 0, 40, 48
        MOUSE 7, 0, 0, 99
        QUIETLY 0x15
        cmp bx, STATE_BYTES
        ja .reset
        MOUSE 0x16, 0, 0, state
        RESET
        MOUSE 0x17, 0, 0, state
        MOUSE 3
        MOUSE 4, 0, 400, 48
        MOUSE 3
.reset: MOUSE 0x21
        QUIETLY 0x13, 0, 0, NO_DOUBLING
        MOUSE 3
        QUIETLY 0x1F
        push ds
        pop es
        call print_word
        SAY "disabled"
        AFTER "move 8 8"
        MOUSE 0x20
        MOUSE 3
        AFTER "move 8 8"
        MOUSE 3
        ret

text_cursors:
        mov al, 3
        call start_mode
        QUIETLY 2
        QUIETLY 1
        call print_changes
        QUIETLY 1
        QUIETLY 1
        call print_changes
        MOUSE 0x0A, 0, 0xF000, 0x0E2A
        call print_changes
        AFTER "move 8 16"
        call print_changes
        QUIETLY 2
        call print_changes
        QUIETLY 1
        mov si, 400
        mov di, 150
        MOUSE 0x10, 0, 300, 90
        call print_changes
        QUIETLY 4, 0, 0, 0
        call print_changes
        QUIETLY 1
        call print_changes
        mov si, 400
        mov di, 150
        MOUSE 0x10, 0, 300, 90
        call print_changes
        QUIETLY 4, 0, 320, 100
        call print_changes
        MOUSE 0x1D, 1
        QUIETLY 1
        call print_changes
        QUIETLY 2
        MOUSE 0x1D, 0
        MOUSE 0x0A, 1, 2, 5
        QUIETLY 1
        call print_changes
        call print_hardware_cursor
        QUIETLY 2
        mov al, 3
        call start_mode
        QUIETLY 1
        SAY "a mode is set under the cursor"
        mov ax, 3
        int 0x10
        call fill_screen
        QUIETLY 4, 0, 8, 8
        call print_changes
        QUIETLY 1
        call print_changes
        QUIETLY 2
        ret

; Microsoft's driver does not work in the PCjr's own modes.
modes:  mov si, .numbers
.mode:  lodsb
        push si
        call start_mode
        MOUSE 3
        QUIETLY 4, 0, 101, 53
        MOUSE 3
        QUIETLY 1
        QUIETLY 9, 5, -2, shape
        call print_changes
        QUIETLY 4, 0, 0, 0
        call print_changes
        QUIETLY 4, 0, 700, 300
        MOUSE 3
        call print_changes
        QUIETLY 2
        call print_changes
        pop si
        cmp si, .end
        jne .mode
        ret
.numbers:
        db 0, 2, 4, 5, 6
.end:

print_hardware_cursor:
        mov dx, CRTC_INDEX
        mov ah, CRTC_CURSOR
.half:  mov al, ah
        out dx, al
        inc dx
        in al, dx
        dec dx
        call print_byte
        inc ah
        cmp ah, CRTC_CURSOR + 2
        jne .half
        SAY " is the 6845's cursor"
        ret

start_mode:
        mov ah, 0
        call print_word
        SAY "mode"
        int 0x10
        QUIETLY 0
        QUIETLY 0x13, 0, 0, NO_DOUBLING
fill_screen:
        call find_screen
        mov al, PATTERN
        rep stosb
        push ds
        pop es
        ret

; ES:DI and CX = the display's memory.
find_screen:
        mov cx, WINDOW
        mov es, cx
        mov cx, 0x4000
        xor di, di
        ret

; Prints each run of bytes that are not the pattern, after its offset.
print_changes:
        call find_screen
        xor dx, dx
.search:
        mov al, PATTERN
        jcxz .done
        repe scasb
        je .done
        cmp di, dx
        je .byte
        mov al, " "
        out 0xE9, al
        lea ax, [di - 1]
        call print_digits
        mov al, "="
        out 0xE9, al
.byte:  mov al, [es:di - 1]
        call print_byte
        lea dx, [di + 1]
        jmp .search
.done:  push ds
        pop es
        SAY " changed"
        ret

await_key:
        xor ax, ax
        mov ds, ax
        inc byte [WAITS]
        push cs
        pop ds
        mov ah, 0
        int 0x16
        ret

call_and_print:
        pop bp
        mov ax, [bp]
        mov bx, [bp + 2]
        mov cx, [bp + 4]
        mov dx, [bp + 6]
        add bp, 8
        push bp
        call print_four
        call print_inline
        db "> ", 0
        int 0x33
        push ds
        pop es
print_registers:
        call print_four
        SAY "."
        ret

print_four:
        call print_word
%macro PRINT_REGISTER 1
        xchg ax, %1
        call print_word
        xchg ax, %1
%endmacro
        PRINT_REGISTER bx
        PRINT_REGISTER cx
        PRINT_REGISTER dx
        ret

; These keep every register.
print_word:
        call print_digits
        call print_inline
        db " ", 0
        ret

print_digits:
        xchg al, ah
        call print_byte
        xchg al, ah
print_byte:
        push ax
        times 4 shr al, 1
        call .digit
        pop ax
.digit: push ax
        and al, 0x0F
        cmp al, 10
        sbb al, 0x69
        das
        out 0xE9, al
        pop ax
        ret

print_inline:
        push bp
        mov bp, sp
        xchg si, [bp + 2]
        push ax
.next:  lodsb
        test al, al
        jz .done
        out 0xE9, al
        jmp .next
.done:  pop ax
        xchg si, [bp + 2]
        pop bp
        ret

; The screen mask, and then the cursor mask.
shape:  dw 0x0FF0, 0x0000, 0xAAAA, 0x5555
        times 11 dw 0xFFFF
        dw 0x7FFE
        dw 0xC813, 0x9249, 0x0000, 0xFFFF
        times 11 dw 0
        dw 0x8001

log_end:
        dw log
STATE_BYTES     equ 0x800
state:
log             equ state + STATE_BYTES
