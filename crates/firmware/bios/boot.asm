; INT 19h, and what happens when it finds nothing.

BOOT_SECTOR             equ 0x7C00
BOOT_ATTEMPTS           equ 4

; Boots the diskette if there is one, else calls INT 18h, which an IPL cartridge takes over.
; Drivers restart DOS through here, so memory sizes and hooked vectors are left alone.
bootstrap:
        sti
        cld
        xor ax, ax                      ; 40-column text
        int 0x10
        call test_diskette_adapter
        jnz .no_adapter
        xor ax, ax
        mov es, ax
        mov word [es:VECTOR_DISKETTE_TABLE], diskette_parameters
        mov [es:VECTOR_DISKETTE_TABLE + 2], cs
        mov ds, [cs:bios_data_segment]
        cmp word [es:VECTOR_DISKETTE + 2], BIOS_SEGMENT
        jne .read                       ; another ROM's drive A need not be the real drive
        call look_for_diskette
        jc .no_diskette

.read:  mov cx, BOOT_ATTEMPTS
.attempt:
        push cx
        xor dx, dx
        mov es, dx
        mov ah, DISKETTE_RESET
        int 0x13
        mov ax, DISKETTE_READ << 8 | 1
        mov bx, BOOT_SECTOR
        mov cx, 1
        int 0x13
        pop cx
        jnc .run
        loop .attempt

.no_diskette:
        call stop_motor                 ; a cartridge may take the timer, which would do this
.no_adapter:
        xor ax, ax
        mov ds, ax
        int 0x18
        jmp nothing_to_boot

.run:   mov ds, dx
        mov ax, 1
        jmp 0:BOOT_SECTOR

; The INT 18h that stands in for Cassette BASIC.
nothing_to_boot:
        call take_over_machine
        mov si, .message
        call print_text
        mov ax, FIRST_ROM_SEGMENT       ; what start-up said of these has been cleared
.bad_rom:
        call find_bad_rom
        jc .prompt
        call report_bad_rom
        call skip_rom
        jmp .bad_rom
.prompt:
        mov si, .advice
        call prompt_for_key
        jmp boot_again
.message:
        db "No cartridge or bootable diskette.", 13, 10, 0
.advice:
        db 13, 10, "Insert one and press a key.", 13, 10, 0

; Reached by any jump into the space of IBM's Cassette BASIC. Such a program has already
; rearranged memory and vectors, so there is no way back to DOS.
basic_absent:
        USE_BOOT_STACK
        cli
        cld
        xor ax, ax
        mov es, ax
        call set_vectors
        call take_over_machine
        call reset_key_queue
        mov si, .message
        call prompt_for_key
        jmp warm_start
.message:
        db 13, 10, "ROM BASIC is absent from this BIOS,", 13, 10
        db "and this program needs it.", 13, 10
        db "Press a key to restart.", 13, 10, 0

; Makes sure that the keyboard works, whatever state a program left it in.
take_over_machine:
        cld
        mov ds, [cs:bios_data_segment]
        in al, NMI_CONTROL
        WRITE_PORT NMI_CONTROL, NMI_ENABLE
        sti
        ret
