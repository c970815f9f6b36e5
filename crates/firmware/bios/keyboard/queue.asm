; The key queue, and INT 16h.

; Functions. 0 reads a key, and 2 the shift states.
KEYBOARD_PEEK           equ 1
KEYBOARD_REPEAT         equ 3
KEYBOARD_CLICK          equ 4
LAST_REPEAT_SETTING     equ 4

keyboard_service:
        sti
        push ds
        push bx
        mov ds, [cs:bios_data_segment]
        cmp ah, KEYBOARD_PEEK
        je .peek
        jb .read
        cmp ah, KEYBOARD_REPEAT
        je .repeat
        jb .shifts
        sub ah, KEYBOARD_CLICK          ; IBM's ROM leaves AH counted down, here and below
        je .click
.done:  pop bx
        pop ds
        iret

.peek:  mov bx, [KEY_HEAD]
        cmp bx, [KEY_TAIL]
        mov ax, [bx]
        pop bx
        pop ds
        jmp return_flags

.wait:  call sleep_while_equal
.read:  mov ax, [KEY_HEAD]
        mov bx, KEY_TAIL
        cmp ax, [bx]
        je .wait
        xchg bx, ax
        mov ax, [bx]
        call next_queue_slot
        mov [KEY_HEAD], bx
        jmp .done

.shifts:
        mov al, [SHIFT_FLAGS]
        mov ah, 0
        jmp .done

.repeat:
        mov ah, 0
        cmp al, LAST_REPEAT_SETTING
        jg .done                        ; IBM's ROM takes 80h and up for settings too
        shl al, 1
        and byte [FUNCTION_FLAGS], ~REPEAT_SETTINGS
        or [FUNCTION_FLAGS], al
        jmp .done

.click: cmp al, 1
        ja .done
        je .click_on
        and byte [HELD_FLAGS], ~CLICK_ON
        jmp .done
.click_on:
        or byte [HELD_FLAGS], CLICK_ON
        jmp .done

; Halts until the next interrupt, unless the word at BX differs from AX. CLI cannot keep a
; key's NMI from coming between the test and the HLT, so the receiver then returns to .awake.
; Nothing depends on the timer, which the caller may have masked.
sleep_while_equal:
        cli
        cmp ax, [bx]
        jne .awake
        sti
        hlt
.awake: sti
        ret

; Queues AX.
type_key:
        mov bx, [KEY_TAIL]
        mov si, bx
        call next_queue_slot
        cmp bx, [KEY_HEAD]
        je key_error
        mov [si], ax
        mov [KEY_TAIL], bx
        test byte [HELD_FLAGS], CLICK_ON
        jnz click
        ret

next_queue_slot:
        inc bx
        inc bx
        cmp bx, [KEY_QUEUE_END]
        jne .done
        mov bx, [KEY_QUEUE_START]
.done:  ret

reset_key_queue:
        mov word [KEY_QUEUE_START], KEY_BUFFER
        mov word [KEY_QUEUE_END], KEY_BUFFER_END
empty_key_queue:
        mov ax, [KEY_QUEUE_START]
        mov [KEY_HEAD], ax
        mov [KEY_TAIL], ax
        ret
