; INT 17h: parallel printers, and the serial Compact Printer in place of the first.

; Functions. 0 prints.
PRINTER_INITIALISE      equ 1
PRINTER_STATUS          equ 2

; Registers, from the port's base
LPT_STATUS              equ 1
LPT_CONTROL             equ 2

LPT_NOT_BUSY            equ 0x80        ; status
LPT_STATUS_LINES        equ 0xF8
LPT_ACTIVE_LOW          equ 0x48
LPT_STROBE              equ 0x01        ; control
LPT_NOT_RESET           equ 0x04
LPT_SELECT              equ 0x08
LPT_RESET_MS            equ 4

; Results in AH
PRINTER_TIMED_OUT       equ 0x01
PRINTER_ERROR           equ 0x08
PRINTER_SELECTED        equ 0x10
PRINTER_READY           equ 0x80

COMPACT_PRINTER_FORMAT  equ 0x87        ; 1200 baud, 8 bits, no parity, 2 stop bits
COMPACT_PRINTER_INITIALISED equ 0x1E    ; IBM's ROM gives this AL, and no status

; Below, SI is the port's base, DI its number and BL the character.
printer_service:
        BEGIN_PORT_SERVICE PRINTER_PORTS
        mov cx, parallel_printer
        cmp word [PRINTER_PORTS], SERIAL_BUILT_IN
        jne .chosen
        test word [EQUIPMENT], EQUIPMENT_SERIAL_PRINTER
        jz .chosen
        mov cx, serial_printer          ; it answers to every printer's number
        mov si, SERIAL_BUILT_IN
        xor di, di
.chosen:
        test si, si
        jz .done
        cmp ah, PRINTER_STATUS
        jbe .known
        sub ah, PRINTER_STATUS          ; as IBM's ROM leaves it
        jmp .done
.known: mov bl, al
        call cx
        mov al, bl
.done:  END_PORT_SERVICE

parallel_printer:
        cmp ah, PRINTER_INITIALISE
        je .initialise
        ja .status
        mov dx, si
        out dx, al
        inc dx
        mov bh, LPT_NOT_BUSY
        mov cl, [PRINTER_TIMEOUTS + di]
        call await_port_bits
        jnc .strobe
        call .status
        or ah, PRINTER_TIMED_OUT
        ret
.strobe:
        inc dx
        WRITE_PORT dx, LPT_SELECT | LPT_NOT_RESET | LPT_STROBE
        jmp .idle
.initialise:
        lea dx, [si + LPT_CONTROL]
        WRITE_PORT dx, LPT_SELECT
        mov cx, LPT_RESET_MS
        call delay_ms
.idle:  WRITE_PORT dx, LPT_SELECT | LPT_NOT_RESET
.status:
        lea dx, [si + LPT_STATUS]
        in al, dx
        and al, LPT_STATUS_LINES
        xor al, LPT_ACTIVE_LOW
        mov ah, al
        ret

; The printer's plug returns DTR on DSR. It raises CTS when it can take a character.
serial_printer:
        cmp ah, PRINTER_INITIALISE
        jb .print
        ja .status
        call initialise_serial_printer
        call .status
        mov ah, 0
        mov bl, COMPACT_PRINTER_INITIALISED
        ret
.status:
        UART_REGISTER UART_MODEM_CONTROL
        WRITE_PORT dx, UART_DTR | UART_RTS
        UART_REGISTER UART_MODEM_STATUS
        in al, dx
        test al, UART_DSR
        mov ah, PRINTER_READY | PRINTER_SELECTED
        jnz .done
        mov ah, PRINTER_ERROR
.done:  ret

.print: call .status
        cmp ah, PRINTER_ERROR
        je .done
        add di, PRINTER_TIMEOUTS - SERIAL_TIMEOUTS ; a printer is given longer than a modem
        mov al, bl
        call send_serial
        test ah, SERIAL_TIMED_OUT
        mov ah, PRINTER_SELECTED
        jz .done
        mov ah, PRINTER_ERROR | PRINTER_TIMED_OUT
        ret

initialise_serial_printer:
        mov si, SERIAL_BUILT_IN
        mov al, COMPACT_PRINTER_FORMAT
        jmp initialise_uart
