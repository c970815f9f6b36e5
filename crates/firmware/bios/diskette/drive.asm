; The motor and head of drive DL.

MINIMUM_MOTOR_EIGHTHS   equ 4
SEEK_TIMEOUT_MS         equ 2500        ; 77 steps at the slowest rate

; Sets ZF if the adapter is fitted. Changes AL.
test_diskette_adapter:
        in al, PPI_C
        test al, PPI_C_NO_DISKETTE
        ret

; AH = drive DL's bit. Changes CL.
drive_bit:
        mov cl, dl
        mov ah, DRIVE_0
        shl ah, cl
        ret

; Sets ZF if the motor was off until now.
start_motor:
        mov byte [MOTOR_TICKS], MOTOR_KEEP_RUNNING
        call drive_bit
        test [MOTOR_FLAGS], ah
        pushf
        and byte [MOTOR_FLAGS], ~ALL_DRIVES
        or [MOTOR_FLAGS], ah
        mov ah, FDC_ENABLE
        call control_adapter
        popf
        ret

; Keeps all registers.
stop_motor:
        push ax
        and byte [MOTOR_FLAGS], ~ALL_DRIVES
        WRITE_PORT DISKETTE_CONTROL, FDC_ENABLE
        pop ax
        ret

wait_for_motor:
        mov al, [es:si + diskette_table.motor_eighths]
        cmp al, MINIMUM_MOTOR_EIGHTHS
        jae .wait
        mov al, MINIMUM_MOTOR_EIGHTHS
.wait:  mov ah, 1000 / 8
        mul ah
        xchg cx, ax
        jmp delay_ms

; Moves the head to cylinder CH and lets it settle.
seek_cylinder:
        mov bl, dl
        mov bh, 0
        call drive_bit
        test [DRIVES_CALIBRATED], ah
        jnz .calibrated
        call start_recalibration
        call finish_recalibration
        test ch, ch
        jz .settle
.calibrated:
        cmp ch, [DRIVE_CYLINDERS + bx]
        je .done
        FDC_SEND FDC_SEEK
        FDC_SEND dl
        FDC_SEND ch
        call await_seek
        mov [DRIVE_CYLINDERS + bx], ch
.settle:
        cmp byte [DISKETTE_STATUS], 0
        jne forget_head_positions
        mov cl, [es:si + diskette_table.settle_ms]
        mov ch, 0
        call delay_ms
.done:  ret

start_recalibration:
        test byte [DRIVES_CALIBRATED], ALL_DRIVES
        jnz .send
        call reset_controller           ; it may be part way through a command
.send:  FDC_SEND FDC_RECALIBRATE
        FDC_SEND dl
        ret

; Leaves BX = DL.
finish_recalibration:
        call await_seek
        call drive_bit
        or [DRIVES_CALIBRATED], ah
        mov bl, dl
        mov bh, 0
        mov byte [DRIVE_CYLINDERS + bx], 0
        ret

forget_head_positions:
        and byte [DRIVES_CALIBRATED], ~ALL_DRIVES
        mov word [DRIVE_CYLINDERS], CYLINDER_UNKNOWN * 0x101
        mov byte [DRIVE_CYLINDERS + 2], CYLINDER_UNKNOWN
        ret

; The controller's interrupt line is not connected, so it has to be asked.
await_seek:
        push cx
        mov cx, SEEK_TIMEOUT_MS
.ask:   call sense_interrupt
        cmp byte [DISKETTE_STATUS], 0
        jne .done
        test al, ST0_SEEK_END
        jnz .ended
        push cx
        mov cx, 1
        call delay_ms
        pop cx
        loop .ask
        jmp .failed
.ended: test al, ST0_OUTCOME
        jz .done
.failed:
        mov byte [DISKETTE_STATUS], ERROR_SEEK
.done:  pop cx
        ret
