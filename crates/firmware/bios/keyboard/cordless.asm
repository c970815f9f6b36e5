; INT 48h: turns the 62-key keyboard's codes into those of the PC's 83 keys, for INT 09h.

EXTRA_KEY_QUEUE_BASE    equ 0x40
LONG_DELAY_REPEATS      equ 15

; The default INT 49h table: a count, then the key that each code from 56h up stands for.
extra_keys:
        db (cordless_service - extra_keys) / 2
        dw KEY_UP, KEY_PAGE_UP, KEY_RIGHT, KEY_PAGE_DOWN, KEY_DOWN, KEY_END, KEY_LEFT, KEY_HOME
        dw 0x39, 0x1C                                   ; Space, Enter
        dw 0x11, 0x12, 0x1F, 0x2D, 0x2C, 0x2B, 0x1E, 0x10 ; W E S X Z \ A Q
        dw 0x0F, 0x01                                   ; Tab, Esc

cordless_service:
        sti
        cld
        SAVE_REGISTERS
        mov ds, [cs:bios_data_segment]
        call translate_cordless
        RESTORE_REGISTERS
        iret

; Here and below, AL is the code and AH is the same without KEY_RELEASED.
translate_cordless:
        cmp al, KEY_OVERRUN
        je key_error
        mov ah, al
        and ah, ~KEY_RELEASED & 0xFF
        cmp ah, KEY_PHANTOM
        je .done
        ja translate_extra_key
        cmp ah, KEY_FN
        je track_fn_key
        call filter_repeats
        jc .done
        cmp ah, [HELD_FUNCTION_KEY]
        je held_function_key
        test al, KEY_RELEASED
        jnz translate_plain_key
        call find_shift_key
        jc .ordinary
        cmp bl, ALT_DOWN
        jbe send_scan_code              ; Shift, Ctrl and Alt do not use up a tap of Fn
.ordinary:
        test byte [FUNCTION_FLAGS], FN_ACTIVE | FN_LOCK
        jnz new_function_key
        jmp translate_plain_key
.done:  ret

; Fn acts while it is held or, if it is tapped by itself, on the next key.
track_fn_key:
        test al, KEY_RELEASED
        jnz .released
        and byte [FUNCTION_FLAGS], ~FN_RELEASED
        or byte [FUNCTION_FLAGS], FN_ACTIVE | FN_AWAITING_KEY
        ret
.released:
        or byte [FUNCTION_FLAGS], FN_RELEASED
        test byte [FUNCTION_FLAGS], FN_AWAITING_KEY
        jz end_fn
        ret

use_up_fn:
        and byte [FUNCTION_FLAGS], ~FN_AWAITING_KEY
        test byte [FUNCTION_FLAGS], FN_RELEASED
        jnz end_fn
        ret

end_fn: and byte [FUNCTION_FLAGS], ~FN_STATE & 0xFF
        ret

; Sets CF if AL is a repeat that the INT 16h setting drops.
filter_repeats:
        test al, KEY_RELEASED
        jz .pressed
        cmp ah, [REPEATING_KEY]
        jne .keep
        mov byte [REPEATING_KEY], 0
        jmp .keep
.pressed:
        mov bl, [FUNCTION_FLAGS]
        cmp al, [REPEATING_KEY]
        je .repeat
        mov [REPEATING_KEY], al
        and byte [FUNCTION_FLAGS], ~HALF_RATE_PHASE
        and byte [REPEAT_DELAY], ~REPEAT_DELAY_MASK
        test bl, REPEAT_LONG_DELAY
        jz .keep
        or byte [REPEAT_DELAY], LONG_DELAY_REPEATS
.keep:  clc
        ret
.repeat:
        test bl, REPEAT_OFF
        jnz .drop
        test byte [REPEAT_DELAY], REPEAT_DELAY_MASK
        jz .rate
        dec byte [REPEAT_DELAY]
        jmp .drop
.rate:  test bl, REPEAT_HALF_RATE
        jz .keep
        xor byte [FUNCTION_FLAGS], HALF_RATE_PHASE
        test bl, HALF_RATE_PHASE
        jz .keep
.drop:  stc
        ret

; A key pressed with Fn keeps that meaning until it is released.
held_function_key:
        test al, KEY_RELEASED
        jz .repeat
        mov byte [HELD_FUNCTION_KEY], 0
        ret
.repeat:
        mov si, function_keys
        call look_up_key
        jnc send_translated
        ret                             ; commands and locks do not repeat

new_function_key:
        cmp al, KEY_N
        jne .not_n
        test byte [SHIFT_FLAGS], ALT_DOWN
        jz send_scan_code               ; Fn still waits, as in IBM's ROM
.not_n: mov dl, [FUNCTION_FLAGS]
        call use_up_fn
        mov si, function_keys
        call look_up_key
        jc .command
        mov [HELD_FUNCTION_KEY], al
        jmp send_translated
.command:
        cmp al, KEY_ESC
        jne .look_up
        test dl, FN_ACTIVE
        jz translate_plain_key
        test byte [SHIFT_FLAGS], SHIFT_DOWN
        jz translate_plain_key
.look_up:
        mov si, function_commands
        call look_up_key
        jc translate_plain_key
        mov [HELD_FUNCTION_KEY], al
        jmp bx

translate_plain_key:
        test byte [SHIFT_FLAGS], ALT_DOWN
        jz .digits
        mov si, alt_characters
        call look_up_key
        jc .digits
        test al, KEY_RELEASED
        jnz .done
        xchg ax, bx
        jmp type_key
.digits:
        test byte [SHIFT_FLAGS], NUM_LOCK
        jz send_scan_code
        mov si, keypad_digits
        call look_up_key
        jc send_scan_code
        jmp send_translated
.done:  ret

translate_extra_key:
        xor bx, bx
        mov es, bx
        les si, [es:VECTOR_EXTRA_KEYS]
        mov bl, ah
        sub bl, KEY_FIRST_EXTRA
        cmp bl, [es:si]
        jae .unmapped
        add bx, bx
        mov bl, [es:si + 1 + bx]
        jmp send_translated
.unmapped:
        test al, KEY_RELEASED
        jnz .done
        add ah, EXTRA_KEY_QUEUE_BASE
        mov al, 0
        jmp type_key
.done:  ret

; Sends key BL, pressed or released as AL is.
send_translated:
        and al, KEY_RELEASED
        or al, bl
; Port 60h holds the code too, because that is where handlers written for the PC read it.
send_scan_code:
        push ax
        push ds
        out PPI_A, al
        int 0x09
        pop ds
        pop ax
        ret

send_break:
        mov al, KEY_SCROLL_LOCK
        jmp tap_with_ctrl
send_echo:
        mov al, KEY_PRINT_SCREEN
tap_with_ctrl:
        push ax
        mov al, KEY_CTRL
        call send_scan_code
        pop ax
        call tap_key
        mov al, KEY_CTRL | KEY_RELEASED
        jmp send_scan_code

send_scroll_lock:
        mov al, KEY_SCROLL_LOCK
        jmp tap_key
send_num_lock:
        mov al, KEY_NUM_LOCK
tap_key:
        call send_scan_code
        or al, KEY_RELEASED
        jmp send_scan_code

toggle_fn_lock:
        xor byte [FUNCTION_FLAGS], FN_LOCK
        ret

; Finds key AH in the table at CS:SI. BX = its value, or CF is set.
look_up_key:
        cmp byte [cs:si], 1
        jc .done
        mov bx, [cs:si + 1]
        add si, 3
        cmp ah, [cs:si - 3]
        jne look_up_key
.done:  ret

%macro KEY_ENTRY 2
        db %1
        dw %2
%endmacro

function_keys:
%assign key_index 0
%rep 10
        KEY_ENTRY KEY_1 + key_index, KEY_F1 + key_index
    %assign key_index key_index + 1
%endrep
        KEY_ENTRY KEY_UP, KEY_HOME
        KEY_ENTRY KEY_DOWN, KEY_END
        KEY_ENTRY KEY_LEFT, KEY_PAGE_UP
        KEY_ENTRY KEY_RIGHT, KEY_PAGE_DOWN
        KEY_ENTRY KEY_MINUS, KEY_PAD_MINUS
        KEY_ENTRY KEY_EQUALS, KEY_PAD_PLUS
        db 0

function_commands:
        KEY_ENTRY KEY_B, send_break
        KEY_ENTRY KEY_E, send_echo
        KEY_ENTRY KEY_P, request_print_screen
        KEY_ENTRY KEY_Q, pause_until_key
        KEY_ENTRY KEY_S, send_scroll_lock
        KEY_ENTRY KEY_N, send_num_lock
        KEY_ENTRY KEY_ESC, toggle_fn_lock
        db 0

; With Num Lock on, the top row is the numeric keypad.
keypad_digits:
        KEY_ENTRY KEY_1, KEY_END
        KEY_ENTRY KEY_1 + 1, KEY_DOWN
        KEY_ENTRY KEY_1 + 2, KEY_PAGE_DOWN
        KEY_ENTRY KEY_1 + 3, KEY_LEFT
        KEY_ENTRY KEY_1 + 4, KEY_PAD_5
        KEY_ENTRY KEY_1 + 5, KEY_RIGHT
        KEY_ENTRY KEY_1 + 6, KEY_HOME
        KEY_ENTRY KEY_1 + 7, KEY_UP
        KEY_ENTRY KEY_1 + 8, KEY_PAGE_UP
        KEY_ENTRY KEY_0, KEY_INSERT
        db 0

; Characters that have no key of their own are typed with Alt.
alt_characters:
        KEY_ENTRY KEY_SLASH, KEY_BACKSLASH << 8 | '\'
        KEY_ENTRY KEY_QUOTE, KEY_BACKQUOTE << 8 | '`'
        KEY_ENTRY KEY_LEFT_BRACKET, KEY_BACKSLASH << 8 | '|'
        KEY_ENTRY KEY_RIGHT_BRACKET, KEY_BACKQUOTE << 8 | '~'
        KEY_ENTRY KEY_PERIOD, KEY_PRINT_SCREEN << 8 | '*'
        db 0
