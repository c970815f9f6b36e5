; Keys that are held down, and the keys and the joystick as one set of controls.
;
; The keyboard raises NMI, in which the BIOS spends about 4.4 ms receiving each press, release
; and repeat. It hands the code to INT 48h, and the runtime takes that over. So INT 16h gets no
; keys, and Fn is a key like any other; Ctrl+Alt+Del still restarts the machine.

INT_SCAN_CODE   equ 48h
KEY_RELEASED    equ 80h                 ; in a scan code
KEY_IS_HELD     equ 01h                 ; in key_states
KEY_WAS_PRESSED equ 02h
BIOS_KEY_FLAGS  equ 0418h
NO_ERROR_BEEP   equ 01h                 ; the beep for a garbled code would hold the game up
BIOS_RESET_FLAG equ 0472h
WARM_START      equ 1234h

%ifdef used.controls_read
  %define HAS_KEYS
; controls_read: gives the CONTROL_ bits of the cursor keys, the space bar, Enter and the first
; joystick together. AL has those that are on, and AH those that were off at the last call.
; A key that was struck and let go since then counts as on.
controls_read:
        mov al, 0
        call joystick_read
        mov ah, 0
        xchg ah, [controls_struck]
        or al, ah
        or al, [controls_held]
        mov bl, al
        xchg bl, [controls_before]
        not bl
        and bl, al
        or ah, bl
        ret

        section .bss
controls_held:          resb 1
controls_struck:        resb 1
controls_before:        resb 1
        section .text
%endif

%ifdef used.key_held
  %define HAS_KEYS
; key_held: sets CF if key AL is down. It changes only AL and BX.
key_held:
        mov bx, key_states
        xlatb
        shr al, 1
        ret
%endif

%ifdef used.key_pressed
  %define HAS_KEYS
; key_pressed: sets CF if key AL has gone down since this was last asked of it. Repeats do not
; count. It changes only BX.
key_pressed:
        mov bl, al
        mov bh, 0
        test byte [key_states + bx], KEY_WAS_PRESSED
        jz .done
        and byte [key_states + bx], ~KEY_WAS_PRESSED
        stc
.done:  ret
%endif

%ifdef HAS_KEYS
keys_start:
        in al, PORT_NMI                 ; clears the keyboard's latch
        mov al, 0                       ; no key may meet a vector that is half written
        out PORT_NMI, al
        SET_VECTOR INT_SCAN_CODE, keys_interrupt
        mov al, 80h
        out PORT_NMI, al
        or byte [es:BIOS_KEY_FLAGS], NO_ERROR_BEEP
        ret

keys_interrupt:
        push ax
        push bx
        push ds
        LOAD_VARIABLES_SEGMENT
        mov bl, al
        and bl, ~KEY_RELEASED & 0FFh
  %ifdef used.controls_read
        call .control
  %endif
        test al, KEY_RELEASED
        jz .down
        and byte [key_states + bx], ~KEY_IS_HELD
  %ifdef used.controls_read
        not ah
        and [controls_held], ah
  %endif
        jmp .done
.down:  test byte [key_states + bx], KEY_IS_HELD
        jnz .done
        mov byte [key_states + bx], KEY_IS_HELD | KEY_WAS_PRESSED
  %ifdef used.controls_read
        or [controls_held], ah
        or [controls_struck], ah
  %endif
        cmp al, KEY_DEL
        je .delete
.done:  pop ds
        pop bx
        pop ax
        iret

.delete:
        mov al, [key_states + KEY_CTRL]
        and al, [key_states + KEY_ALT]
        test al, KEY_IS_HELD
        jz .done
        cli
        xor ax, ax
        mov ds, ax
        mov word [BIOS_RESET_FLAG], WARM_START
        jmp 0FFFFh:0

  %ifdef used.controls_read
; Gives AH = the CONTROL_ bit of key BL, or 0.
.control:
        mov ah, CONTROL_LEFT
    %macro TRY_KEYS 1-*
      %rep %0
        cmp bl, %1
        je .found
        add ah, ah
        %rotate 1
      %endrep
    %endmacro
        TRY_KEYS KEY_LEFT, KEY_RIGHT, KEY_UP, KEY_DOWN, KEY_SPACE, KEY_ENTER
        mov ah, 0
.found: ret
  %endif

        section .bss
key_states:     resb 128
        section .text
%endif
