; The joysticks, timed by the 8253's timer 2, so that a reading does not depend on how fast the
; code runs. The BIOS's beep uses that timer too, and sets it up again each time.
;
; A write to the port starts a pulse for each axis, which lasts from about 30 counts of the timer
; at the top or left to about 1,340 at the bottom or right. Sticks differ, and MAME's centres at 260.

STICK_CENTRE    equ 685
LEAST_CENTRE    equ 170                 ; a first reading from this to the next is the centre
MOST_CENTRE     equ 1100
STICK_LONGEST   equ 3000                ; a longer reading was interrupted by the keyboard's NMI
STICK_POLLS     equ 300                 ; from ROM these outlast STICK_LONGEST
TIMER_2_RATE    equ 0B4h                ; count down by ones, set and read as two bytes
TIMER_2_LATCH   equ 80h
TIMER_2_GATE    equ 01h                 ; in PORT_CONTROL
BEEPER_ON       equ 02h

struc stick
.x:             resw 1
.y:             resw 1
.centre_x:      resw 1                  ; 0 until the stick has been read
.centre_y:      resw 1
endstruc

%ifdef used.joystick_read
; joystick_read: reads joystick AL, 0 or 1. Gives AL = its CONTROL_ bits, and CX,DX = its
; position in counts of the timer. A direction is on beyond half the way from the centre.
; If no stick is plugged in, it gives 0 in all three at once. It waits for the longer of the two
; pulses with interrupts off, and must not be called twice within 2 ms.
joystick_read:
        mov di, sticks
        mov bh, 03h                     ; the axes' bits in the port
        test al, al
        jz .chosen
        add di, stick_size
        mov bh, 0Ch
.chosen:
        mov dx, PORT_JOYSTICK
        in al, dx
        test al, bh
        jnz .absent                     ; with no stick, a pulse never ends
        in al, PORT_CONTROL
        and al, ~BEEPER_ON
        or al, TIMER_2_GATE
        out PORT_CONTROL, al
        mov al, TIMER_2_RATE
        out PORT_TIMER_CONTROL, al
        mov al, 0
        out PORT_TIMER_2, al
        mov cx, STICK_POLLS
        pushf
        cli
        out PORT_TIMER_2, al            ; first, so that an NMI can only make a reading too long
        out dx, al

.both:  in al, dx
        and al, bh
        cmp al, bh
        loope .both
        mov bl, al                      ; the axis that is still going, if any
        mov al, TIMER_2_LATCH
        out PORT_TIMER_CONTROL, al
        jcxz .timed
.one:   in al, dx
        test al, bl
        loopnz .one

; The timer holds one count at a time, so the second end is latched only after the first is read.
; A third latch tells how long that takes, which is also about the delay in seeing an end.
  %macro READ_LATCH 1
        in al, PORT_TIMER_2
        mov ah, al
        in al, PORT_TIMER_2
        xchg al, ah
        xchg ax, %1
        mov al, TIMER_2_LATCH
        out PORT_TIMER_CONTROL, al
  %endmacro
.timed: READ_LATCH si
        READ_LATCH dx
        in al, PORT_TIMER_2
        mov ah, al
        in al, PORT_TIMER_2
        xchg al, ah
        popf
        jcxz .report                    ; a reading that fails leaves the one before it
        sub ax, dx                      ; the timer counts down from 0, so these are all negative
        mov cx, ax
        add ax, ax
        sub ax, dx                      ; the second end, less two delays
        sub cx, si                      ; the first, less one
        mov si, cx
        mov cx, ax
        add cx, STICK_LONGEST
        cmp cx, 2 * STICK_LONGEST
        ja .report
        call .not_negative
        xchg ax, si
        call .not_negative
        xchg ax, si
        test bl, 05h                    ; whether X was the one to go on
        jnz .store
        xchg ax, si
.store: mov [di + stick.x], ax
        mov [di + stick.y], si
        cmp word [di + stick.centre_x], 0
        jne .report
        call .as_centre
        mov [di + stick.centre_x], ax
        xchg ax, si
        call .as_centre
        mov [di + stick.centre_y], ax

.report:
        mov dx, PORT_JOYSTICK
        in al, dx
        not al
        test bh, 03h
        jnz .buttons
        shr al, 1
        shr al, 1
.buttons:
        and al, CONTROL_FIRE | CONTROL_SECOND
        mov cx, [di + stick.x]
        mov dx, [di + stick.y]
  %macro STICK_DIRECTION 4
        mov bx, [di + %2]
        mov si, bx
        shr si, 1
        add bx, si
        cmp %1, si
        jae %%not_low
        or al, %3
%%not_low:
        cmp %1, bx
        jbe %%not_high
        or al, %4
%%not_high:
  %endmacro
        STICK_DIRECTION cx, stick.centre_x, CONTROL_LEFT, CONTROL_RIGHT
        STICK_DIRECTION dx, stick.centre_y, CONTROL_UP, CONTROL_DOWN
        ret

.absent:
        xor ax, ax
        xor cx, cx
        cwd
        ret

.not_negative:
        test ax, ax
        jns .kept
        xor ax, ax
.kept:  ret

; A stick that is held over at its first reading gets the usual centre.
.as_centre:
        cmp ax, LEAST_CENTRE
        jb .usual
        cmp ax, MOST_CENTRE
        jbe .centred
.usual: mov ax, STICK_CENTRE
.centred:
        ret

        section .bss
sticks:         resb 2 * stick_size
        section .text
%endif
