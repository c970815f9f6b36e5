; The timer tick (INT 08h), the time of day (INT 1Ah), and delays.

TICKS_PER_DAY           equ 0x1800B0
LOOPS_PER_MS            equ 278         ; LOOP takes 17 clocks from ROM

CLOCK_READ              equ 0x00
CLOCK_SET               equ 0x01
CLOCK_SOUND_SOURCE      equ 0x80

timer_interrupt:
        push ds
        push ax
        push dx                         ; INT 1Ch handlers count on these three being kept
        mov ds, [cs:bios_data_segment]
        call count_tick
        dec byte [MOTOR_TICKS]
        jnz .hook
        and byte [MOTOR_FLAGS], ~DRIVE_SEEN_EMPTY
        call stop_motor
.hook:  sti
        int 0x1C
        cli
        WRITE_PORT PIC_COMMAND, PIC_END_OF_INTERRUPT
        pop dx
        pop ax
        pop ds
        iret

count_tick:
        inc word [TICKS]
        jnz .midnight
        inc word [TICKS + 2]
.midnight:
        cmp word [TICKS], TICKS_PER_DAY & 0xFFFF
        jne .done
        cmp word [TICKS + 2], TICKS_PER_DAY >> 16
        jne .done
        mov word [TICKS], 0
        mov word [TICKS + 2], 0
        mov byte [MIDNIGHT_FLAG], 1
.done:  ret

clock_service:
        push ds
        mov ds, [cs:bios_data_segment]
        cmp ah, CLOCK_READ
        je .read
        cmp ah, CLOCK_SET
        je .set
        cmp ah, CLOCK_SOUND_SOURCE
        je .sound_source
        dec ah                          ; as IBM's ROM leaves it
        jmp .done

.sound_source:
        times 5 shl al, 1               ; IBM's ROM lets bit 2 through to the port too
        mov ah, al
        in al, PPI_B
        and al, ~PPI_B_SOUND_SOURCE
        or al, ah
        out PPI_B, al
        jmp .done

.set:   mov [TICKS], dx
        mov [TICKS + 2], cx
        mov ah, 0
        mov [MIDNIGHT_FLAG], ah
        jmp .done

.read:  mov dx, [TICKS]
        mov cx, [TICKS + 2]
        cmp dx, [TICKS]                 ; a key's NMI lets a tick in even here
        jne .read
        mov al, 0
        xchg al, [MIDNIGHT_FLAG]
.done:  pop ds
        iret

; Waits at least CX milliseconds, and leaves CX 0. It counts instructions because no timer
; is free: programs change the rates of 0 and 2, and a read of 1 can upset the key receiver.
delay_ms:
        jcxz .done
.ms:    push cx
        mov cx, LOOPS_PER_MS
        loop $
        pop cx
        loop .ms
.done:  ret

; AX = the count of timer 1, which falls by 2 on each of its clocks.
read_timer_1:
        WRITE_PORT TIMER_CONTROL, TIMER_LATCH_1
        in al, TIMER_1
        mov ah, al
        in al, TIMER_1
        xchg al, ah
        ret
