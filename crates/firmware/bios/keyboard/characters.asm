; What each PC key puts in the queue: a character in AL with the scan code in AH, or 0 in AL
; with an extended code in AH.

NO_CHARACTER            equ 0xFF
ALT_1_CODE              equ 0x78
SHIFT_F1_CODE           equ 0x54
CTRL_F1_CODE            equ 0x5E
ALT_F1_CODE             equ 0x68
CTRL_PRINT_SCREEN_CODE  equ 0x72

; Queues key AH as shift state DL gives it.
type_character:
        mov bl, ah
        mov bh, 0
        cmp ah, KEY_ESC
        jb .nothing
        cmp ah, KEY_SPACE
        jbe type_main_key
        cmp ah, KEY_F1
        jb .nothing
        cmp ah, KEY_F10
        jbe type_function_key
        cmp ah, KEY_HOME
        jb .nothing
        cmp ah, KEY_DELETE
        jbe type_keypad_key
.nothing:
        ret

type_main_key:
        mov al, [cs:plain_characters - KEY_ESC + bx]
        test dl, ALT_DOWN
        jnz .alt
        test dl, CTRL_DOWN
        jnz .ctrl
        mov dh, CAPS_LOCK
        call test_letter
        jc .shift
        mov dh, 0
.shift: call shift_reverses_lock
        jz .type
        mov al, [cs:shifted_characters - KEY_ESC + bx]
.type:  cmp al, NO_CHARACTER
        jne type_key
        ret

.ctrl:  cmp ah, KEY_PRINT_SCREEN
        je .echo
        mov al, [cs:control_characters - KEY_ESC + bx]
        jmp .type
.echo:  mov ah, CTRL_PRINT_SCREEN_CODE
        jmp type_extended

.alt:   mov byte [ALT_NUMBER], 0
        cmp ah, KEY_SPACE
        je type_key
        call test_letter
        jc type_extended
        sub ah, KEY_1
        cmp ah, KEY_EQUALS - KEY_1
        ja .nothing
        add ah, ALT_1_CODE
        jmp type_extended
.nothing:
        ret

type_function_key:
        test dl, ALT_DOWN
        jz .ctrl
        mov byte [ALT_NUMBER], 0
        add ah, ALT_F1_CODE - KEY_F1
        jmp type_extended
.ctrl:  test dl, CTRL_DOWN
        jz .shift
        add ah, CTRL_F1_CODE - KEY_F1
        jmp type_extended
.shift: test dl, SHIFT_DOWN
        jz type_extended
        add ah, SHIFT_F1_CODE - KEY_F1
type_extended:
        mov al, 0
        jmp type_key

type_keypad_key:
        mov al, [cs:keypad_characters - KEY_HOME + bx]
        test dl, ALT_DOWN
        jnz .alt
        test dl, CTRL_DOWN
        jnz .ctrl
        cmp ah, KEY_PAD_MINUS
        je type_key
        cmp ah, KEY_PAD_PLUS
        je type_key
        call keypad_is_numeric
        jnz type_key
        cmp ah, KEY_PAD_5
        jne type_extended
        ret

.ctrl:  mov ah, [cs:keypad_ctrl_codes - KEY_HOME + bx]
        test ah, ah
        jnz type_extended
        ret

.alt:   sub al, "0"
        mov ah, [ALT_NUMBER]
        jnc .digit
        xor ax, ax
.digit: aad                             ; AL = AH * 10 + AL
        mov [ALT_NUMBER], al
        ret

; Sets CF if AL is a lower-case letter.
test_letter:
        cmp al, "a"
        cmc
        jnc .done
        cmp al, "z" + 1
.done:  ret

; Clears ZF if the keypad gives digits.
keypad_is_numeric:
        mov dh, NUM_LOCK
; Clears ZF if either Shift or lock DH is on in DL, but not both.
shift_reverses_lock:
        and dh, dl
        test dl, SHIFT_DOWN
        jz .decide
        cmp dh, 1
        sbb dh, dh
.decide:
        test dh, dh
        ret

; Each table has a line for each row of keys, from Esc to Space.
%define __ NO_CHARACTER
plain_characters:
        db 27, "1234567890-=", 8
        db 9, "qwertyuiop[]", 13
        db __, "asdfghjkl;'`"
        db __, "\zxcvbnm,./", __, "*"
        db __, " "
shifted_characters:
        db 27, "!@#$%^&*()_+", 8
        db 0, "QWERTYUIOP{}", 13
        db __, 'ASDFGHJKL:"~'
        db __, "|ZXCVBNM<>?", __, __
        db __, " "
control_characters:
        db 27, __, 0, __, __, __, 30, __, __, __, __, 31, __, 127
        db __, 17, 23, 5, 18, 20, 25, 21, 9, 15, 16, 27, 29, 10
        db __, 1, 19, 4, 6, 7, 8, 10, 11, 12, __, __, __
        db __, 28, 26, 24, 3, 22, 2, 14, 13, __, __, __, __, __
        db __, " "
%undef __

keypad_characters:
        db "789-456+1230."
keypad_ctrl_codes:
        db 0x77, 0, 0x84, 0, 0x73, 0, 0x74, 0, 0x75, 0, 0x76, 0, 0
