; The frame of a test guest: a cartridge of 2K, or of GUEST_BYTES, that takes over the bootstrap and jumps to `main`
; with DS=ES=SS=0. It reports on port E9h and ends the run on port E8h. Close with END_GUEST.

        cpu 8086
        org 0

%ifndef GUEST_BYTES
%define GUEST_BYTES 2048
%endif

VARIABLES       equ 0x0600
BUFFER          equ 0x1000
STACK           equ 0x1000
TICKS           equ 0x046C
NMI_PORT        equ 0xA0
PORT_B          equ 0x61
PORT_C          equ 0x62
GATE_ARRAY      equ 0x3DA
DISPLAYING      equ 0x01
RETRACE         equ 0x08

%macro PRINT 1+
        call print_inline
        db %1, 0
%endmacro

; Fails, naming the source line and showing AX, unless the flags meet the condition.
; `.nolist` makes that the line of the caller.
%macro REQUIRE 1.nolist
        j%+1 %%met
        call fail
        dw __?LINE?__
%%met:
%endmacro

%macro EXPECT 2.nolist
        cmp %1, %2
        REQUIRE e
%endmacro

%macro EXPECT_BETWEEN 3.nolist
        cmp %1, %2
        REQUIRE ae
        cmp %1, %3
        REQUIRE be
%endmacro

; Writes a value to a port below 100h, through AL.
%macro SEND 2
        mov al, %2
        out %1, al
%endmacro

%macro HOOK 2
        mov word [%1 * 4], %2
        mov [%1 * 4 + 2], cs
%endmacro

; INT 13h with AX, CX and DX, on BUFFER.
%macro DISKETTE 3
        mov ax, %1
        mov bx, BUFFER
        mov cx, %2
        mov dx, %3
        int 0x13
%endmacro

%macro SLEEP_TICKS 1
        mov cx, %1
        call sleep_ticks
%endmacro

; Waits for a status bit to be set (nz) or clear (z). DX must be GATE_ARRAY.
%macro AWAIT_STATUS 2
%%poll: in al, dx
        test al, %1
        j%-2 %%poll
%endmacro

%macro END_GUEST 0
        times GUEST_BYTES - ($ - $$) db 0
%endmacro

        db 0x55, 0xAA, GUEST_BYTES / 512
        jmp near install
        db 0

install:
        xor ax, ax
        mov ds, ax
        HOOK 0x19, .boot
        retf
.boot:  xor ax, ax
        mov ds, ax
        mov es, ax
        mov ss, ax
        mov sp, STACK
        cld
        sti
        jmp main

pass:   PRINT "ok", 10
        mov al, 0
exit:   out 0xE8, al
idle:   hlt
        jmp idle

fail:   PRINT "failed with AX="
        call print_decimal
        PRINT " at line "
        pop si
        mov ax, [cs:si]
        call print_decimal
        mov al, 1
        jmp exit

print_inline:
        push bp
        mov bp, sp
        xchg si, [bp + 2]
        push ax
.next:  cs lodsb
        test al, al
        jz .done
        out 0xE9, al
        jmp .next
.done:  pop ax
        xchg si, [bp + 2]
        pop bp
        ret

; Prints AX, which is lost.
print_decimal:
        push dx
        xor dx, dx
        div word [cs:.ten]
        test ax, ax
        jz .digit
        call print_decimal
.digit: xchg ax, dx
        add al, "0"
        out 0xE9, al
        pop dx
        ret
.ten:   dw 10

sleep_ticks:
        mov ax, [TICKS]
.same:  hlt
        cmp ax, [TICKS]
        je .same
        loop sleep_ticks
        ret

; Restarts timer 2, which counts every fourth processor clock.
start_stopwatch:
        SEND 0x43, 0xB4
        SEND 0x42, 0
        out 0x42, al
        ret

; AX = the counts since start_stopwatch.
read_stopwatch:
        SEND 0x43, 0x80
        in al, 0x42
        mov ah, al
        in al, 0x42
        xchg al, ah
        neg ax
        ret
