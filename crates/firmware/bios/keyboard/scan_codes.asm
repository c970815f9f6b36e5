; INT 09h: acts on the PC scan code in AL. This file has the shift states and the key
; combinations that do something; characters.asm has the keys that are queued.

SCREEN_SHIFT_STEP       equ 0x10
SCREEN_SHIFT_LIMIT      equ 5 * SCREEN_SHIFT_STEP
HSYNC_POSITION_REGISTER equ 2

scan_code_service:
        sti
        cld
        SAVE_REGISTERS
        mov ds, [cs:bios_data_segment]
        call handle_scan_code
        RESTORE_REGISTERS
        iret

; Here and below, AH is the key and DL is SHIFT_FLAGS.
handle_scan_code:
        cmp al, KEY_OVERRUN
        je key_error
        mov ah, al
        and ah, ~KEY_RELEASED & 0xFF
        mov dl, [SHIFT_FLAGS]
        call find_shift_key
        jnc .shift_key
        test al, KEY_RELEASED
        jz key_pressed
        ret
.shift_key:
        test al, KEY_RELEASED
        jnz shift_key_released
        test bl, ALL_LOCKS
        jnz lock_key_pressed
        or [SHIFT_FLAGS], bl
        ret

; BL = key AH's bit in SHIFT_FLAGS, or CF is set if it has none.
find_shift_key:
        mov si, .keys
        jmp look_up_key
.keys:  KEY_ENTRY KEY_RIGHT_SHIFT, RIGHT_SHIFT_DOWN
        KEY_ENTRY KEY_LEFT_SHIFT, LEFT_SHIFT_DOWN
        KEY_ENTRY KEY_CTRL, CTRL_DOWN
        KEY_ENTRY KEY_ALT, ALT_DOWN
        KEY_ENTRY KEY_SCROLL_LOCK, SCROLL_LOCK
        KEY_ENTRY KEY_NUM_LOCK, NUM_LOCK
        KEY_ENTRY KEY_CAPS_LOCK, CAPS_LOCK
        KEY_ENTRY KEY_INSERT, INSERT_LOCK
        db 0

shift_key_released:
        test bl, ALL_LOCKS
        not bl
        jnz .lock
        and [SHIFT_FLAGS], bl
        cmp ah, KEY_ALT
        jne .done
        xor ax, ax
        xchg al, [ALT_NUMBER]
        test al, al
        jnz type_key
        ret
.lock:  and [HELD_FLAGS], bl
        cmp ah, KEY_CAPS_LOCK
        jne .done
        and byte [HELD_FLAGS], ~CLICK_CHORD_HELD
.done:  ret

lock_key_pressed:
        test dl, CTRL_DOWN
        jnz key_pressed
        cmp ah, KEY_INSERT
        jne .toggle
        test dl, ALT_DOWN
        jnz key_pressed
        call keypad_is_numeric
        jnz key_pressed
.toggle:
        test [HELD_FLAGS], bl
        jnz .done                       ; a repeat
        or [HELD_FLAGS], bl
        xor [SHIFT_FLAGS], bl
        cmp ah, KEY_INSERT
        jne .done
        mov al, 0
        jmp type_key
.done:  ret

key_pressed:
        test byte [HELD_FLAGS], PAUSED
        jz .running
        cmp ah, KEY_NUM_LOCK
        je .done
        and byte [HELD_FLAGS], ~PAUSED
.done:  ret
.running:
        mov si, .shift_commands
        test dl, CTRL_DOWN
        jnz .ctrl
        test dl, ALT_DOWN
        jnz type_character
        test dl, SHIFT_DOWN
        jz type_character
        jmp .look_up
.ctrl:  mov si, .ctrl_commands
        test dl, ALT_DOWN
        jz .look_up
        mov si, .ctrl_alt_commands
.look_up:
        call look_up_key
        jc type_character
        jmp bx

.shift_commands:
        KEY_ENTRY KEY_PRINT_SCREEN, request_print_screen
        db 0
.ctrl_commands:
        KEY_ENTRY KEY_SCROLL_LOCK, signal_break
        KEY_ENTRY KEY_NUM_LOCK, pause_until_key
        db 0
.ctrl_alt_commands:
        KEY_ENTRY KEY_DELETE, warm_start
        KEY_ENTRY KEY_INSERT, warm_start ; there are no diagnostics to run
        KEY_ENTRY KEY_CAPS_LOCK, toggle_click
        KEY_ENTRY KEY_LEFT, shift_screen_left
        KEY_ENTRY KEY_RIGHT, shift_screen_right
        db 0

; The next three may take long or never return, so each first lets the next key raise NMI.
request_print_screen:
        in al, NMI_CONTROL
        int 0x05
        ret

signal_break:
        call empty_key_queue
        mov byte [BREAK_FLAG], BREAK_SEEN
        in al, NMI_CONTROL
        int 0x1B
        mov ds, [cs:bios_data_segment]
        xor ax, ax
        jmp type_key

pause_until_key:
        test byte [HELD_FLAGS], PAUSED
        jnz .done
        or byte [HELD_FLAGS], PAUSED
        in al, NMI_CONTROL
        mov bx, SHIFT_FLAGS             ; HELD_FLAGS is this word's high byte
.wait:  mov ax, [bx]
        test ah, PAUSED
        jz .done
        call sleep_while_equal
        jmp .wait
.done:  ret

toggle_click:
        test byte [HELD_FLAGS], CLICK_CHORD_HELD
        jnz .done
        xor byte [HELD_FLAGS], CLICK_ON | CLICK_CHORD_HELD
.done:  ret

; A later horizontal sync moves the picture left.
shift_screen_left:
        mov bx, SCREEN_SHIFT_STEP << 8 | 1
        mov cl, SCREEN_SHIFT_LIMIT
        jmp shift_screen
shift_screen_right:
        mov bx, -SCREEN_SHIFT_STEP << 8 | 0xFF
        mov cl, -SCREEN_SHIFT_LIMIT
; Adds BH to the shift and BL to the sync position, unless the shift is already CL.
shift_screen:
        mov al, [SCREEN_SHIFT]
        and al, ~REPEAT_DELAY_MASK
        cmp al, cl
        je .done
        add [SCREEN_SHIFT], bh
        add [HSYNC_POSITION_COPY], bl
        mov dx, CRTC_INDEX
        WRITE_PORT dx, HSYNC_POSITION_REGISTER
        inc dx
        WRITE_PORT dx, [HSYNC_POSITION_COPY]
.done:  ret

; A code was lost on its way in. That beeps unless a program has asked for quiet.
key_lost:
        test byte [HELD_FLAGS], QUIET_ERRORS
        jnz forget_held_keys
key_error:
        call error_beep
; The missing code may have been a release.
forget_held_keys:
        and byte [SHIFT_FLAGS], ALL_LOCKS
        and byte [HELD_FLAGS], ~(ALL_LOCKS | CLICK_CHORD_HELD) & 0xFF
        mov byte [REPEATING_KEY], 0
        mov byte [HELD_FUNCTION_KEY], 0
        jmp end_fn
