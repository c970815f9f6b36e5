; The interrupt vectors, and what the handlers have in common.

VECTOR_DISKETTE         equ 0x13 * 4
VECTOR_DISKETTE_TABLE   equ 0x1E * 4
VECTOR_EXTRA_KEYS       equ 0x49 * 4
NOT_AN_IRQ              equ 0xFF

CPU_FLAG_TRAP           equ 0x0100
CPU_FLAG_INTERRUPTS     equ 0x0200

%macro VECTOR 2
        dw %1 * 4, %2
%endmacro

assigned_vectors:
        VECTOR 0x02, key_receiver
        VECTOR 0x05, print_screen_entry
        VECTOR 0x08, timer_interrupt_entry
        VECTOR 0x09, scan_code_service
        VECTOR 0x0E, watchdog_interrupt_entry
        VECTOR 0x10, video_service
        VECTOR 0x11, equipment_service_entry
        VECTOR 0x12, memory_size_service_entry
        VECTOR 0x13, diskette_service_entry
        VECTOR 0x14, serial_service_entry
        VECTOR 0x15, cassette_service_entry
        VECTOR 0x16, keyboard_service
        VECTOR 0x17, printer_service_entry
        VECTOR 0x18, nothing_to_boot_entry
        VECTOR 0x19, bootstrap
        VECTOR 0x1A, clock_service
        VECTOR 0x1B, ignore_interrupt
        VECTOR 0x1C, ignore_interrupt
        VECTOR 0x1D, video_parameters
        VECTOR 0x1E, diskette_parameters
        VECTOR 0x1F, upper_glyphs
        VECTOR 0x44, lower_glyphs
        VECTOR 0x48, cordless_service
        VECTOR 0x49, extra_keys
.count  equ ($ - assigned_vectors) / 4

; Takes ES=0, and is called with only its return address on the boot stack.
set_vectors:
        pop dx                          ; the last vector is about to overwrite it
        xor di, di
        mov cx, 256
.unassigned:
        mov ax, unexpected_interrupt
        stosw
        mov ax, cs
        stosw
        loop .unassigned
        mov si, assigned_vectors
        mov cx, assigned_vectors.count
.assigned:
        cs lodsw
        xchg di, ax
        cs movsw
        loop .assigned
        jmp dx

; Notes the interrupt. If hardware raised it, it is masked so that it cannot come again.
unexpected_interrupt:
        push ax
        push ds
        mov ds, [cs:bios_data_segment]
        mov byte [LAST_INTERRUPT], NOT_AN_IRQ
        WRITE_PORT PIC_COMMAND, PIC_READ_IN_SERVICE
        in al, PIC_COMMAND
        mov ah, al
        WRITE_PORT PIC_COMMAND, PIC_READ_REQUESTS
        mov al, ah
        neg al
        and ah, al                      ; the lowest bit set is the one being served
        jz .done
        mov [LAST_INTERRUPT], ah
        in al, PIC_MASK
        or al, ah
        out PIC_MASK, al
        WRITE_PORT PIC_COMMAND, PIC_END_OF_INTERRUPT
.done:  pop ds
        pop ax
        iret

; Ends a service with CF set if AH is not 0.
return_status:
        cmp ah, 1
        cmc
; Ends a service with the present flags, and interrupts on. Only the caller's trap flag stays.
return_flags:
        push ax
        push bp
        mov bp, sp
        pushf
        pop ax
        or ax, CPU_FLAG_INTERRUPTS
        and word [bp + 8], CPU_FLAG_TRAP
        or [bp + 8], ax
        pop bp
        pop ax
        iret
