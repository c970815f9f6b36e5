; Calls a service and prints which registers and flags it changed. Follows guest.inc.
;
; TRY 3, "10 0B?? 000< ???? ????" calls INT 10h three times with that AX, BX, CX and DX. A `?` is
; any digit, `<` one below 8, `-` one below 4 and `.` 0 or 1. SI, DI, BP and the flags vary too,
; and DS and ES are segments of free RAM. The series is the same in every run.
;
; A line has the call, with the flags last, and then each register that came back changed.

SEED            equ VARIABLES
CALLER          equ VARIABLES + 2       ; INT and RETF
UNSTEADY        equ VARIABLES + 6       ; bits of AX that are printed as 0, since timing decides them
NAMES_ONLY      equ VARIABLES + 8       ; if FFFFh, only AX is printed with its value
BEFORE          equ VARIABLES + 10
AFTER           equ BEFORE + 2 * REGISTER_COUNT
REGISTER_COUNT  equ 10
GIVEN_COUNT     equ 4
FLAGS_AT        equ 2 * (REGISTER_COUNT - 1)
VARIED_FLAGS    equ 0x0ED5              ; all but the trap flag
FIXED_FLAGS     equ 0xF002
CALLERS_DS      equ 0x0200
CALLERS_ES      equ 0x0400

%macro TRY 2
        call try_calls
        db %1, %2
%endmacro

try_calls:
        pop si
        cs lodsb
        cbw
        xchg cx, ax
.call:  push cx
        push si
        call choose_registers
        mov bx, si
        push bx
        call make_call
        call print_changes
        pop bx
        pop si
        pop cx
        loop .call
        jmp bx

; Fills in CALLER and BEFORE from the pattern at CS:SI, and prints them.
choose_registers:
        mov cx, 2
        call read_digits
        mov ah, al
        call print_byte
        mov al, 0xCD
        mov [CALLER], ax
        mov byte [CALLER + 2], 0xCB
        mov di, BEFORE
.given: inc si
        mov cx, 4
        call read_digits
        stosw
        call print_field
        cmp di, BEFORE + 2 * GIVEN_COUNT
        jne .given
%rep 3
        call random
        stosw
%endrep
        mov ax, CALLERS_DS
        stosw
        mov ax, CALLERS_ES
        stosw
        call random
        and ax, VARIED_FLAGS
        or ax, FIXED_FLAGS
        stosw
        jmp print_field

; AX = the value of CX digits at CS:SI.
read_digits:
        xor dx, dx
.digit: cs lodsb
        mov bl, 0x0F
        cmp al, "?"
        je .any
        mov bl, 7
        cmp al, "<"
        je .any
        mov bl, 3
        cmp al, "-"
        je .any
        mov bl, 1
        cmp al, "."
        je .any
        sub al, "0"
        cmp al, 9
        jbe .add
        sub al, "A" - "9" - 1
        jmp .add
.any:   call random
        mov al, ah
        and al, bl
.add:   times 4 shl dx, 1
        or dl, al
        loop .digit
        xchg ax, dx
        ret

; AX = the next number of a 16-bit xorshift generator.
random: push cx
        push dx
        mov ax, [SEED]
        cmp ax, 1                       ; 0 would lead to itself
        adc ax, 0
        mov dx, ax
        mov cl, 7
        shl dx, cl
        xor ax, dx
        mov dx, ax
        mov cl, 9
        shr dx, cl
        xor ax, dx
        xor ah, al
        mov [SEED], ax
        pop dx
        pop cx
        ret

make_call:
%macro EACH_REGISTER 1
    %assign at 0
        %1 ax
        %1 bx
        %1 cx
        %1 dx
        %1 si
        %1 di
        %1 bp
        %1 ds
        %1 es
%endmacro
%macro LOAD_REGISTER 1
        mov %1, [ss:BEFORE + at]
    %assign at at + 2
%endmacro
%macro STORE_REGISTER 1
        mov [ss:AFTER + at], %1
    %assign at at + 2
%endmacro
        push word [BEFORE + FLAGS_AT]
        EACH_REGISTER LOAD_REGISTER
        popf
        call 0:CALLER
        pushf
        EACH_REGISTER STORE_REGISTER
        xor ax, ax
        mov ds, ax
        mov es, ax
        pop word [AFTER + FLAGS_AT]
        cld
        sti
        ret

print_changes:
        mov ax, [UNSTEADY]
        not ax
        and [AFTER], ax
        xor bx, bx
.next:  mov ax, [AFTER + bx]
        cmp ax, [BEFORE + bx]
        je .same
        push ax
        SEND 0xE9, " "
        SEND 0xE9, [cs:.names + bx]
        SEND 0xE9, [cs:.names + bx + 1]
        pop ax
        test [NAMES_ONLY], bx
        jnz .same
        PRINT "="
        call print_word
.same:  inc bx
        inc bx
        cmp bx, 2 * REGISTER_COUNT
        jne .next
        SEND 0xE9, 10
        ret
.names: db "AXBXCXDXSIDIBPDSESFL"

; These three print AX or AL, and keep AH.
print_field:
        PRINT " "
print_word:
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
