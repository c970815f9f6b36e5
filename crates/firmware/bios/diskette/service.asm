; INT 13h.
;
; In all the diskette code DS is the data area and ES:SI is the parameter table. A step that
; fails sets DISKETTE_STATUS, after which nothing more is sent to the controller.

diskette_service:
        sti
        SAVE_REGISTERS
        mov bp, sp
        mov ds, [cs:bios_data_segment]
        call diskette_function
        mov al, [DISKETTE_STATUS]
        mov [bp + request.function], al
        RESTORE_REGISTERS
        jmp return_status

diskette_function:
        cmp ah, DISKETTE_GET_STATUS
        je .status
        mov byte [DISKETTE_STATUS], 0
        and byte [MOTOR_FLAGS], ALL_DRIVES
        call load_diskette_table
        cmp ah, DISKETTE_RESET
        je .reset
        cmp ah, DISKETTE_FORMAT
        ja .bad_request
        cmp dl, LAST_DRIVE
        ja .bad_request
        cld                             ; the caller's direction flag is lost, as on IBM's ROM
        jmp access_track                ; a count of 0 stands for 256, as it does there
.reset: cld
        jmp reset_controller
.bad_request:
        mov byte [DISKETTE_STATUS], ERROR_BAD_REQUEST
        ret
.status:
        mov al, [DISKETTE_STATUS]
        mov [bp + request.count], al
        ret

load_diskette_table:
        xor si, si
        mov es, si
        les si, [es:VECTOR_DISKETTE_TABLE]
        ret

; Reads, writes, verifies or formats.
access_track:
        test ah, 1                      ; the odd functions write
        jz .start
        or byte [MOTOR_FLAGS], MOTOR_WRITING
.start: call start_motor
        jnz .seek
        call wait_for_motor
.seek:  mov ch, [bp + request.cylinder]
        call seek_cylinder
        cmp byte [DISKETTE_STATUS], 0
        jne .done                       ; IBM's ROM leaves the count as it was, here and below
        call run_transfer
        cmp byte [DISKETTE_STATUS], 0
        jne .done
        call transfer_error
        mov [DISKETTE_STATUS], al
        cmp al, ERROR_WRITE_PROTECTED
        je .done
        test al, al
        jnz .stopped
        test byte [RESULT_ST1], ST1_END_OF_CYLINDER
        jz .stopped
        mov word [RESULT_ST0], 0        ; programs that read ST0 and ST1 there expect a normal end
        jmp .done
.stopped:                               ; at a faulty or deleted sector, which counts
        mov al, [RESULT_CYLINDER]
        cmp al, [bp + request.cylinder]
        mov al, [RESULT_SECTOR]
        je .count
        mov al, [es:si + diskette_table.sectors]
.count: sub al, [bp + request.sector]
        inc ax
        mov [bp + request.count], al
.done:  mov al, [es:si + diskette_table.motor_off_ticks]
        mov [MOTOR_TICKS], al
        ret

; AL = the status that the controller's result amounts to. With no DMA there is no terminal
; count, so a transfer that went well ends by running off its last sector.
transfer_error:
        mov al, [RESULT_ST0]
        and al, ST0_OUTCOME
        jz .done
        cmp al, ST0_ABNORMAL
        mov al, ERROR_CONTROLLER
        jne .done
        mov bx, .causes
.cause: mov ax, [cs:bx]
        inc bx
        inc bx
        test ah, ah
        jz .done
        test [RESULT_ST1], ah
        jz .cause
.done:  ret
.causes:
        db ERROR_CRC, ST1_CRC
        db ERROR_OVERRUN, ST1_OVERRUN
        db ERROR_NO_SECTOR, ST1_NO_DATA
        db ERROR_WRITE_PROTECTED, ST1_NOT_WRITABLE
        db ERROR_NO_ADDRESS_MARK, ST1_NO_ADDRESS_MARK
        db 0, ST1_END_OF_CYLINDER
        db ERROR_CONTROLLER, 0
