; INT 11h and INT 12h, and the search for adapters that fills in the equipment word.

EQUIPMENT_64K           equ 0x1118      ; game port, no DMA, 40 columns, 48K on the board
EQUIPMENT_128K          equ 0x111C
EQUIPMENT_DISKETTE      equ 0x0001
EQUIPMENT_ONE_SERIAL    equ 0x0200
EQUIPMENT_SERIAL_PRINTER equ 0x2000
EQUIPMENT_ONE_PRINTER   equ 0x4000
DEFAULT_PRINTER_TIMEOUT equ 20
DEFAULT_SERIAL_TIMEOUT  equ 1
PRINTER_TEST_PATTERN    equ 0xAA

equipment_service:
        push ds
        mov ds, [cs:bios_data_segment]
        mov ax, [EQUIPMENT]
        pop ds
        iret

memory_size_service:
        push ds
        mov ds, [cs:bios_data_segment]
        mov ax, [USABLE_KB]
        pop ds
        iret

find_equipment:
        mov bx, 3
.timeouts:
        mov byte [PRINTER_TIMEOUTS + bx], DEFAULT_PRINTER_TIMEOUT
        mov byte [SERIAL_TIMEOUTS + bx], DEFAULT_SERIAL_TIMEOUT
        dec bx
        jns .timeouts

        call test_diskette_adapter
        jnz .serial
        or word [EQUIPMENT], EQUIPMENT_DISKETTE
.serial:
        mov di, SERIAL_PORTS
        mov dx, SERIAL_MODEM
        call find_serial_port
        mov dx, SERIAL_BUILT_IN
        call find_serial_port

        mov di, PRINTER_PORTS
        mov dx, PRINTER_FIRST
        call find_printer_port
        mov dx, PRINTER_SECOND
        call find_printer_port

; The Compact Printer's plug wires RTS to DCD. A loopback plug would return it on CTS.
        mov al, UART_RTS
        call modem_status_with
        cmp al, UART_DCD
        mov al, 0
        pushf
        call modem_status_with
        popf
        jb .no_printer
        je .without_rts
        test al, UART_CTS               ; a printer that is switched on keeps it up
        jz .no_printer
.without_rts:
        test al, UART_DCD
        jnz .no_printer
        or word [EQUIPMENT], EQUIPMENT_SERIAL_PRINTER
        cmp di, PRINTER_PORTS
        jne .listed
        mov dx, SERIAL_BUILT_IN
        call add_printer_port
.listed:
        call initialise_serial_printer
        mov al, UART_DTR | UART_RTS     ; the lines are left as IBM's ROM leaves them
        jmp modem_status_with           ; and reading the status clears its changes
.no_printer:
        mov dx, SERIAL_BUILT_IN + UART_MODEM_CONTROL
        WRITE_PORT dx, UART_RTS
        ret

; Adds port DX to the list at DI if there is an 8250 at it.
find_serial_port:
        push dx
        add dx, UART_INTERRUPT_ID
        in al, dx
        pop dx
        test al, UART_INTERRUPT_ID_UNUSED
        jnz .absent
        add word [EQUIPMENT], EQUIPMENT_ONE_SERIAL
        jmp add_port
.absent:
        ret

; Adds port DX to the list at DI if it holds what is written to it.
find_printer_port:
        WRITE_PORT dx, PRINTER_TEST_PATTERN
        push ds                         ; an empty bus would echo the last write
        pop ds
        in al, dx
        cmp al, PRINTER_TEST_PATTERN
        je add_printer_port
        ret

add_printer_port:
        add word [EQUIPMENT], EQUIPMENT_ONE_PRINTER
add_port:
        mov [di], dx
        inc di
        inc di
        ret

; Sets the built-in serial port's control lines to AL, and returns its DCD and CTS in AL.
modem_status_with:
        mov dx, SERIAL_BUILT_IN + UART_MODEM_CONTROL
        out dx, al
        mov cx, 1
        call delay_ms
        mov dx, SERIAL_BUILT_IN + UART_MODEM_STATUS
        in al, dx
        and al, UART_DCD | UART_CTS
        ret
