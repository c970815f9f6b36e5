; INT 15h: the cassette.
;
; A bit is one cycle of a square wave. A record is a leader of ones, a zero, a sync byte,
; blocks of 256 bytes each with its inverted CRC, and a trailer of ones.

CASSETTE_MOTOR_ON       equ 0
CASSETTE_MOTOR_OFF      equ 1
CASSETTE_READ           equ 2
CASSETTE_WRITE          equ 3

TAPE_BAD_CRC            equ 0x01
TAPE_SIGNAL_LOST        equ 0x02
TAPE_NO_LEADER          equ 0x04
TAPE_BAD_REQUEST        equ 0x80

ONE_CYCLE               equ 1184        ; in timer clocks
ZERO_CYCLE              equ 592
LEADER_BITS             equ 2048
TRAILER_BITS            equ 32
SYNC_BYTE               equ 0x16
TAPE_BLOCK_BYTES        equ 256
TAPE_CRC_RESIDUE        equ 0x0F1D      ; byte-swapped, like the CRC
TAPE_MOTOR_MS           equ 500

; Timer 0 falls by 2 a clock, so in its counts a half cycle measures what a whole does in clocks.
HALF_CYCLE_THRESHOLD    equ (ONE_CYCLE + ZERO_CYCLE) / 2
INTERVAL_MASK           equ 0x3FFF      ; right even if BASIC has the timer four times as fast
LEADER_HALVES_NEEDED    equ 512
EDGE_POLLS              equ 1000        ; about 10 ms
SILENCES_ALLOWED        equ 1500        ; so about 15 s

cassette_service:
        sti
        push si
        push di
        push ds
        mov ds, [cs:bios_data_segment]
        cmp ah, CASSETTE_WRITE
        ja .bad_request
        cmp ah, CASSETTE_MOTOR_OFF
        je .stop
        in al, PPI_B
        and al, ~(PPI_B_MOTOR_OFF | PPI_B_BEEPER_OFF)
        out PPI_B, al
        cmp ah, CASSETTE_READ
        jb .succeeded
        pushf
        call transfer_record
        push ax
        call stop_tape
        pop ax
        popf
        jne .written
        cmp ah, 1
        cmc
        jmp .done

; Each way out leaves AL, DX and the flags as IBM's ROM does.
.bad_request:
        sub ah, CASSETTE_WRITE - 1
        dec ah
        mov ah, TAPE_BAD_REQUEST
        stc
        jmp .done
.written:
        mov al, 0
        xor dx, dx
        jmp .succeeded
.stop:  call stop_tape
.succeeded:
        sub ah, ah
.done:  pop ds
        pop di
        pop si
        jmp return_flags

stop_tape:
        in al, PPI_B
        or al, PPI_B_MOTOR_OFF
        out PPI_B, al
        ret

; Reads or writes, as AH says, with interrupts off. AH = the status, and AL the last byte read.
transfer_record:
        in al, PIC_MASK
        push ax
        WRITE_PORT PIC_MASK, 0xFF
        mov si, read_record
        cmp ah, CASSETTE_READ
        je .run
        mov si, write_record
.run:   call si
        mov si, ax
        call resume_keyboard
        pop ax
        out PIC_MASK, al
        xchg ax, si
        sti
        ret

; Writes CX bytes from ES:BX, advancing BX.
write_record:
        WRITE_PORT NMI_CONTROL, 0
        in al, PPI_B
        push ax
        and al, ~PPI_B_SPEAKER_DATA
        or al, PPI_B_TIMER_2_GATE
        out PPI_B, al
        WRITE_PORT TIMER_CONTROL, TIMER_SQUARE_WAVE_2
        mov si, cx
        mov cx, TAPE_MOTOR_MS
        call delay_ms
        mov ax, ONE_CYCLE
        call load_timer_2
        mov cx, LEADER_BITS - 1
        call write_ones
        clc
        call write_bit
        mov al, SYNC_BYTE
        call write_byte

.block: mov word [CASSETTE_CRC], CRC_INITIAL
        mov di, TAPE_BLOCK_BYTES
.byte:  mov al, [es:bx]                 ; the byte after the data pads it, as in IBM's ROM
        call add_to_cassette_crc
        call write_byte
        test si, si
        jz .counted
        inc bx
        dec si
.counted:
        dec di
        jnz .byte
        mov ax, [CASSETTE_CRC]
        not ax
        call write_byte
        mov al, ah
        call write_byte
        test si, si
        jnz .block

        mov cx, TRAILER_BITS + 1        ; one more, to see the last one out
        call write_ones
        pop ax
        out PPI_B, al
        ret

write_ones:
        stc
        call write_bit
        loop write_ones
        ret

; Writes AL, high bit first. Keeps AH, and leaves CX 0.
write_byte:
        mov cx, 8
.bit:   shl al, 1
        call write_bit
        loop .bit
        ret

; Writes CF. A count loaded in the low half of one cycle takes effect as the next begins.
write_bit:
        push ax
        mov ax, ONE_CYCLE
        jc .chosen
        mov ax, ZERO_CYCLE
.chosen:
        push ax
.rise:  in al, PPI_C
        test al, PPI_C_TIMER_2_OUTPUT
        jz .rise
.fall:  in al, PPI_C
        test al, PPI_C_TIMER_2_OUTPUT
        jnz .fall
        pop ax
        call load_timer_2
        pop ax
        ret

load_timer_2:
        out TIMER_2, al
        WRITE_PORT TIMER_2, ah
        ret

; Reads CX bytes to ES:BX, advancing BX. DX = the number read, and CX the number not read.
read_record:
        xor dx, dx
        call find_record
        mov ah, TAPE_NO_LEADER
        jc .done
.block: mov word [CASSETTE_CRC], CRC_INITIAL
        mov di, TAPE_BLOCK_BYTES + 2
.byte:  call read_byte
        mov ah, TAPE_SIGNAL_LOST
        jc .done
        call add_to_cassette_crc
        cmp di, 2
        jbe .counted                    ; the CRC itself
        jcxz .counted                   ; padding
        mov [es:bx], al
        inc bx
        inc dx
        dec cx
.counted:
        dec di
        jnz .byte
        mov ah, TAPE_BAD_CRC
        cmp word [CASSETTE_CRC], TAPE_CRC_RESIDUE
        jne .done
        test cx, cx
        jnz .block
        mov ah, 0
.done:  ret

; Reads on to the end of a sync byte. Sets CF after a long silence, or on Break.
; The keyboard stays on until a leader has been found.
find_record:
        and byte [BREAK_FLAG], ~BREAK_SEEN & 0xFF
        push cx
        mov di, SILENCES_ALLOWED
.search:
        WRITE_PORT NMI_CONTROL, NMI_ENABLE
        mov cx, LEADER_HALVES_NEEDED
.leader:
        test byte [BREAK_FLAG], BREAK_SEEN
        jnz .give_up
        call read_half_cycle
        jc .silence
        cmp ax, HALF_CYCLE_THRESHOLD
        jb .search
        loop .leader

        WRITE_PORT NMI_CONTROL, 0
.ones:  in al, PPI_C                    ; a tone that never ends must not lock Break out
        test al, PPI_C_KEY_LATCHED
        jnz .search
        call read_half_cycle
        jc .silence
        cmp ax, HALF_CYCLE_THRESHOLD
        jae .ones
        call read_half_cycle            ; the rest of the zero
        call read_byte
        jc .silence
        cmp al, SYNC_BYTE
        jne .search
        jmp .done

.silence:
        dec di
        jnz .search
.give_up:
        stc
.done:  pop cx
        ret

; AL = the next byte, or CF is set if the signal stops. A bit is judged by both its halves,
; since a recorder may stretch one at the other's expense.
read_byte:
        push cx
        mov cl, 1                       ; reaches CF after eight bits
.bit:   call read_half_cycle
        jc .done
        xchg si, ax
        call read_half_cycle
        jc .done
        add ax, si
        add ax, -2 * HALF_CYCLE_THRESHOLD
        rcl cl, 1
        jnc .bit
        mov al, cl
        clc
.done:  pop cx
        ret

; AX = timer 0's counts from the last edge to the next, or CF is set if none comes.
read_half_cycle:
        push cx
        mov cx, EDGE_POLLS
        mov ah, [CASSETTE_LEVEL]
.poll:  in al, PPI_C
        and al, PPI_C_CASSETTE_DATA
        cmp al, ah
        loope .poll
        stc
        je .done
        mov [CASSETTE_LEVEL], al
        WRITE_PORT TIMER_CONTROL, TIMER_LATCH_0
        in al, TIMER_0
        mov cl, al
        in al, TIMER_0
        mov ch, al
        mov ax, [CASSETTE_EDGE]
        mov [CASSETTE_EDGE], cx
        sub ax, cx
        and ax, INTERVAL_MASK
.done:  pop cx
        ret
