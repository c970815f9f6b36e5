; INT 48h: turns the 62-key keyboard's codes into those of the PC's 83 keys, for INT 09h.
;
; It returns AH = the code, AL = what INT 09h was given, and DS at the data area. Where IBM's ROM
; loses more registers, they are lost here too. Throughout, BP is at the saved ones.

EXTRA_KEY_QUEUE_BASE    equ 0x40
LONG_DELAY_REPEATS      equ 15

SEND_PRESS_AND_RELEASE  equ 1
SEND_WITH_CTRL          equ 2
SEND_NOTHING            equ 3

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
        mov bp, sp
        mov ds, [cs:bios_data_segment]
        mov [bp + saved.ds], ds
        call translate_cordless
        RESTORE_REGISTERS
        iret

; Here and below, AL is the code and AH is the same without KEY_RELEASED.
translate_cordless:
        mov [bp + saved.ah], al
        cmp al, KEY_OVERRUN
        je key_error
        mov ah, al
        and ah, ~KEY_RELEASED & 0xFF
        mov [bp + saved.al], ah
        cmp ah, KEY_PHANTOM
        je .done
        jb .keyboard
        call map_extra_key
.keyboard:
        test byte [SHIFT_FLAGS], ALT_DOWN
        jz .unshifted
        call lose_search_registers
.unshifted:
        cmp ah, KEY_FN
        je track_fn_key
        call filter_repeats
        jc .done
        cmp ah, KEY_FIRST_EXTRA
        jae type_extra_key
        test byte [FUNCTION_FLAGS], FN_ACTIVE | FN_LOCK
        jnz translate_with_fn
        call look_up_function
        jc translate_plain_key
        cmp bl, [HELD_FUNCTION_KEY]     ; it keeps its meaning if Fn is let go first
        je function_key
        jmp translate_plain_key
.done:  ret

; Those that IBM's ROM searches its tables with.
lose_search_registers:
        mov word [bp + saved.cx], 0
        mov word [bp + saved.di], function_keys
        mov [bp + saved.es], cs
        ret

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

end_tapped_fn:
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

translate_with_fn:
        cmp ah, KEY_0
        jbe .look_up                    ; Esc and the digits
        call lose_search_registers
.look_up:
        call look_up_function
        jc .no_function
        cmp bl, [HELD_FUNCTION_KEY]
        je function_key
        test al, KEY_RELEASED
        jnz translate_plain_key         ; it went down before Fn did
        cmp bl, KEY_NUM_LOCK
        jne function_key
        test byte [SHIFT_FLAGS], ALT_DOWN
        jnz function_key
.no_function:
        cmp al, KEY_ESC
        jne .plain
        test byte [FUNCTION_FLAGS], FN_ACTIVE
        jz .plain
        test byte [SHIFT_FLAGS], SHIFT_DOWN
        jz .plain
        xor byte [FUNCTION_FLAGS], FN_LOCK
        jmp end_fn
.plain: test al, KEY_RELEASED
        jnz translate_plain_key
        call end_tapped_fn
translate_plain_key:
        test byte [SHIFT_FLAGS], ALT_DOWN
        jz .digits
        mov si, alt_characters
        call look_up_key
        jnc send_alt_character
.digits:
        test byte [SHIFT_FLAGS], NUM_LOCK
        jz send_scan_code
        mov si, keypad_digits
        call look_up_key
        jc send_scan_code
        mov [bp + saved.bx], bx
        and byte [bp + saved.ah], KEY_RELEASED
        jmp send_translated

; Sends key BL as if the only shift keys down, apart from Ctrl, were BH.
send_alt_character:
        mov [bp + saved.bx], bx
        mov cl, [SHIFT_FLAGS]
        and cl, ALT_DOWN | SHIFT_DOWN
        cmp bl, KEY_PRINT_SCREEN
        je .send                        ; Shift would make it print the screen
        mov ch, cl
        and ch, SHIFT_DOWN
        or bh, ch
.send:  xor [SHIFT_FLAGS], cl
        or [SHIFT_FLAGS], bh
        push cx
        call send_translated
        pop cx
        and byte [SHIFT_FLAGS], ~(ALT_DOWN | SHIFT_DOWN)
        or [SHIFT_FLAGS], cl
        ret

; Acts on a key whose meaning with Fn is BX, from function_keys.
function_key:
        mov [bp + saved.al], bl
        test al, KEY_RELEASED
        jnz .released
        mov al, bl
        xchg bl, [HELD_FUNCTION_KEY]
        cmp bh, SEND_PRESS_AND_RELEASE
        jbe send_scan_code
        cmp al, bl
        je .done                        ; commands do not repeat
        cmp bh, SEND_WITH_CTRL
        je tap_with_ctrl
        cmp al, KEY_P
        je request_print_screen
        jmp pause_until_key
.released:
        mov byte [HELD_FUNCTION_KEY], 0
        and byte [FUNCTION_FLAGS], ~FN_AWAITING_KEY
        call end_tapped_fn
        cmp bh, SEND_PRESS_AND_RELEASE
        jne .done
        call send_translated
        and byte [bp + saved.al], ~KEY_RELEASED & 0xFF
.done:  ret

; Replaces the code with that of the key it stands for, if the INT 49h table has one.
map_extra_key:
        xor bx, bx
        mov es, bx
        les si, [es:VECTOR_EXTRA_KEYS]
        mov bl, ah
        sub bl, KEY_FIRST_EXTRA
        call lose_search_registers
        mov word [bp + saved.si], 0
        mov [bp + saved.al], bl
        cmp bl, [es:si]
        jae .done
        add bx, bx
        mov ah, [es:si + 1 + bx]
        and al, KEY_RELEASED
        or al, ah
        mov [bp + saved.ah], al
        mov [bp + saved.bx], bx
.done:  ret

type_extra_key:
        test al, KEY_RELEASED
        jnz .done
        add ah, EXTRA_KEY_QUEUE_BASE
        mov [bp + saved.ah], ah
        mov byte [bp + saved.al], 0
        mov [bp + saved.bx], bx
        jmp type_extended
.done:  ret

; Sends key BL, pressed or released as AL is.
send_translated:
        and al, KEY_RELEASED
        or al, bl
; Port 60h holds the code too, because that is where handlers written for the PC read it.
send_scan_code:
        mov [bp + saved.al], al
        push ax
        push bp
        push ds
        out PPI_A, al
        int 0x09
        pop ds
        pop bp
        pop ax
        ret

; Presses and releases key AL inside a press and release of Ctrl.
tap_with_ctrl:
        mov byte [bp + saved.ah], 0
        mov [bp + saved.si], si
        push ax
        mov al, KEY_CTRL
        call send_scan_code
        pop ax
        call send_scan_code
        or al, KEY_RELEASED
        call send_scan_code
        mov al, KEY_CTRL | KEY_RELEASED
        jmp send_scan_code

look_up_function:
        mov si, function_keys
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

; With Fn: the PC key, and in the high byte how it is sent. Plain entries send no release.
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
        KEY_ENTRY KEY_S, SEND_PRESS_AND_RELEASE << 8 | KEY_SCROLL_LOCK
        KEY_ENTRY KEY_N, SEND_PRESS_AND_RELEASE << 8 | KEY_NUM_LOCK
        KEY_ENTRY KEY_B, SEND_WITH_CTRL << 8 | KEY_SCROLL_LOCK
        KEY_ENTRY KEY_E, SEND_WITH_CTRL << 8 | KEY_PRINT_SCREEN
        KEY_ENTRY KEY_P, SEND_NOTHING << 8 | KEY_P
        KEY_ENTRY KEY_Q, SEND_NOTHING << 8 | KEY_Q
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

; Characters that have no key of their own are typed with Alt: \ ` | ~ and *.
alt_characters:
        KEY_ENTRY KEY_SLASH, KEY_BACKSLASH
        KEY_ENTRY KEY_QUOTE, KEY_BACKQUOTE
        KEY_ENTRY KEY_LEFT_BRACKET, LEFT_SHIFT_DOWN << 8 | KEY_BACKSLASH
        KEY_ENTRY KEY_RIGHT_BRACKET, LEFT_SHIFT_DOWN << 8 | KEY_BACKQUOTE
        KEY_ENTRY KEY_PERIOD, KEY_PRINT_SCREEN
        db 0
