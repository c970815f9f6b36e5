; Tones on the beeper. They are made by hand, so that timer 2 keeps a program's setting.
; Each of these keeps all registers and flags.

; Takes hertz and milliseconds.
%macro TONE 2
        push bx
        push cx
        mov bx, LOOPS_PER_MS * 500 / %1
        mov cx, 2 * %1 * %2 / 1000
        jmp sound_tone
%endmacro

beep:   TONE 900, 250

error_beep:
        TONE 1800, 60

; Short enough to end before the keyboard can send again.
click:  TONE 2000, 1

; Sounds CX half cycles of BX loops each, then restores the two registers that TONE pushed.
sound_tone:
        pushf
        push ax
        in al, PPI_B
        mov ah, al
        and al, ~PPI_B_TIMER_2_GATE     ; which holds the timer's output high
        out PPI_B, al
.half_cycle:
        in al, PPI_B
        xor al, PPI_B_SPEAKER_DATA
        out PPI_B, al
        push cx
        mov cx, bx
        loop $
        pop cx
        loop .half_cycle
        and ah, PPI_B_TIMER_2_GATE | PPI_B_SPEAKER_DATA
        in al, PPI_B
        and al, ~(PPI_B_TIMER_2_GATE | PPI_B_SPEAKER_DATA)
        or al, ah
        out PPI_B, al
        pop ax
        popf
        pop cx
        pop bx
        ret
