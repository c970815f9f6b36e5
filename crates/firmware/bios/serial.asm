; INT 14h: the 8250 serial ports.

SERIAL_STATUS           equ 3           ; the last function
SERIAL_TIMED_OUT        equ 0x80
PORT_SLOTS              equ 4

; Registers, from the port's base
UART_INTERRUPT_ENABLE   equ 1
UART_INTERRUPT_ID       equ 2
UART_LINE_CONTROL       equ 3
UART_MODEM_CONTROL      equ 4
UART_LINE_STATUS        equ 5
UART_MODEM_STATUS       equ 6

UART_INTERRUPT_ID_UNUSED equ 0xF8
UART_FRAME_FORMAT       equ 0x1F        ; line control
UART_DIVISOR_ACCESS     equ 0x80
UART_DTR                equ 0x01        ; modem control
UART_RTS                equ 0x02
UART_DATA_READY         equ 0x01        ; line status
UART_RECEIVE_ERRORS     equ 0x1E
UART_CAN_SEND           equ 0x20
UART_CTS                equ 0x10        ; modem status
UART_DSR                equ 0x20
UART_DCD                equ 0x80

%macro UART_REGISTER 1
        lea dx, [si + %1]
%endmacro

; Below, SI is the port's base and DI its number.
serial_service:
        BEGIN_PORT_SERVICE SERIAL_PORTS
        jz .done
        cmp ah, SERIAL_STATUS
        jbe .known
        sub ah, SERIAL_STATUS           ; as IBM's ROM leaves it
        jmp .done
.known: mov bl, ah
        mov bh, 0
        add bx, bx
        call [cs:.functions + bx]
.done:  END_PORT_SERVICE
.functions:
        dw initialise_uart, send_serial, receive_serial, serial_status

; SI = the base of port DX in the list at BX, and DI = DX. ZF is set if there is none.
find_port:
        xor si, si
        cmp dx, PORT_SLOTS
        jae .done
        mov di, dx
        add bx, di
        mov si, [bx + di]
.done:  test si, si
        ret

initialise_uart:
        mov ah, al
        UART_REGISTER UART_LINE_CONTROL
        WRITE_PORT dx, UART_DIVISOR_ACCESS
        mov bl, ah
        mov cl, 4
        shr bl, cl
        and bx, 0x0E
        UART_REGISTER 1
        WRITE_PORT dx, [cs:baud_divisors + 1 + bx]
        dec dx
        WRITE_PORT dx, [cs:baud_divisors + bx]
        UART_REGISTER UART_LINE_CONTROL
        and ah, UART_FRAME_FORMAT
        WRITE_PORT dx, ah
        UART_REGISTER UART_INTERRUPT_ENABLE
        WRITE_PORT dx, 0
serial_status:
        UART_REGISTER UART_LINE_STATUS
        in al, dx
        mov ah, al
        inc dx
        in al, dx
        ret

send_serial:
        mov bl, al
        UART_REGISTER UART_MODEM_CONTROL
        WRITE_PORT dx, UART_DTR | UART_RTS
        UART_REGISTER UART_MODEM_STATUS
        mov bh, UART_DSR | UART_CTS
        call await_uart
        jc .done
        UART_REGISTER UART_LINE_STATUS
        mov bh, UART_CAN_SEND
        call await_uart
        jc .done
        mov dx, si
        WRITE_PORT dx, bl
.done:  mov al, bl
        ret

receive_serial:
        and byte [BREAK_FLAG], ~BREAK_SEEN & 0xFF
        UART_REGISTER UART_MODEM_CONTROL
        WRITE_PORT dx, UART_DTR
        UART_REGISTER UART_MODEM_STATUS
        mov bh, UART_DSR
        call await_uart
        jc .done
        UART_REGISTER UART_LINE_STATUS
        mov ah, 0
.poll:  in al, dx
        or ah, al                       ; reading clears the error bits
        test al, UART_DATA_READY
        jnz .take
        test byte [BREAK_FLAG], BREAK_SEEN
        jz .poll
        or ah, SERIAL_TIMED_OUT
.done:  ret
.take:  and ah, UART_RECEIVE_ERRORS
        mov dx, si
        in al, dx
        ret

; Waits for register DX to show all of bits BH.
; AH = the register, with SERIAL_TIMED_OUT and CF set if it never did.
await_uart:
        mov cl, [SERIAL_TIMEOUTS + di]
        call await_port_bits
        jnc .done
        or ah, SERIAL_TIMED_OUT
        stc
.done:  ret

; Waits about CL seconds for port DX to show all of bits BH.
; AH = its last value, and CF is set if it never did.
await_port_bits:
        push cx
        xor cx, cx
.poll:  in al, dx
        mov ah, al
        and al, bh
        cmp al, bh
        loopne .poll
        pop cx
        je .done
        dec cl
        jnz await_port_bits
        stc
.done:  ret
