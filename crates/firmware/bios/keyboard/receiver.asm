; NMI: receives a scan code from the keyboard's serial stream.
;
; A frame is a start bit, eight data bits (low first) and odd parity. Each bit is two halves
; of 220 us: its value, then the complement. The rise of the start bit raises NMI after a
; delay that depends on the interrupted instruction, so time is measured from its fall.

HALF_CELL               equ 525         ; in timer 1 counts
FIRST_SAMPLE            equ 680         ; a cell and a half's middle, less the polling's lag
SAMPLES                 equ 5
START_BIT_POLLS         equ 40          ; about 400 us
HALF_CELL_POLLS         equ 32          ; ends the wait if a program has stopped timer 1

key_receiver:
        push ax
        push cx
        mov cx, SAMPLES
.start: in al, PPI_C
        test al, PPI_C_KEY_DATA
        loopz .start
        jz .noise
        mov cl, START_BIT_POLLS
.fall:  in al, PPI_C
        test al, PPI_C_KEY_DATA
        loopnz .fall
        call read_timer_1

        push bx
        push dx
        push si
        push di
        push bp
        push ds
        push es
        mov ds, [cs:bios_data_segment]
        jcxz .bad_frame
        sub ax, FIRST_SAMPLE
        xchg di, ax
        mov si, 9
.bit:   call sample_half_cell
        rcr bx, 1
        call sample_half_cell
        rcr al, 1
        xor al, bh
        jns .bad_frame                  ; both halves were alike
        dec si
        jnz .bit

; The halves have checked every bit, so parity is dropped. IBM's ROM accepts either parity too.
        shl bx, 1
        mov al, bh
        sti
        int 0x48
        jmp .done

.bad_frame:
        inc byte [KEY_ERROR_COUNT]
        call key_lost
.done:  cli
        pop es
        pop ds
        pop bp
        pop di
        pop si
        pop dx
        pop bx

; If this came between sleep_while_equal's test and its HLT, the test is out of date.
.noise: push bp
        mov bp, sp
        cmp word [bp + 8], BIOS_SEGMENT
        jne .return
        mov ax, [bp + 6]
        sub ax, sleep_while_equal
        cmp ax, sleep_while_equal.awake - sleep_while_equal
        jae .return
        mov word [bp + 6], sleep_while_equal.awake
.return:
        pop bp
        pop cx
        in al, NMI_CONTROL
        pop ax
        iret

; Waits until timer 1 has fallen to DI, and moves DI on by half a cell.
; CF = the line's level, by a majority of samples, since the infrared link is noisy.
sample_half_cell:
        mov cx, HALF_CELL_POLLS
.wait:  call read_timer_1
        sub ax, di
        js .sample
        loop .wait
.sample:
        sub di, HALF_CELL
        xor dx, dx
%rep SAMPLES
        in al, PPI_C
        and ax, PPI_C_KEY_DATA
        add dx, ax
%endrep
        add dx, -(SAMPLES / 2 + 1) * PPI_C_KEY_DATA
        ret
