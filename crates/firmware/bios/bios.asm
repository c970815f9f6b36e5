; A BIOS for the IBM PCjr: the 64K ROM at F000:0000.
;
; This file is the layout. Programs jump to, or read from, the fixed addresses below
; without going through a vector, so each is where IBM's ROM has it.

        cpu 8086
        org 0

%include "data_area.inc"
%include "ports.inc"
%include "macros.inc"
%include "keyboard/keyboard.inc"
%include "diskette/diskette.inc"

BIOS_SEGMENT            equ 0xF000
MODEL_PCJR              equ 0xFD
ERASED                  equ 0xFF
OPCODE_NOP              equ 0x90

; Pads up to an offset. Assembly fails if the code before it has grown too long.
%macro AT_OFFSET 1-2 ERASED
        times %1 - ($ - $$) db %2
%endmacro

%macro ENTRY 2
        AT_OFFSET %1
%2_entry:
        jmp near %2
%endmacro

; Any jump into the space that ends at this offset slides down to an explanation.
%macro NO_BASIC_UNTIL 1
        AT_OFFSET %1 - 5, OPCODE_NOP
        jmp BIOS_SEGMENT:basic_absent
%endmacro

        db "pcjr BIOS, MIT licence"

        AT_OFFSET 0x0043
%include "start_up.asm"
%include "vectors.asm"
%include "rom_scan.asm"
%include "equipment.asm"
%include "boot.asm"
%include "console.asm"
%include "crc.asm"

        AT_OFFSET 0x0F78
%include "keyboard/receiver.asm"
        AT_OFFSET 0x109D
%include "keyboard/cordless.asm"
%include "keyboard/scan_codes.asm"
%include "keyboard/characters.asm"
%include "keyboard/queue.asm"
%include "diskette/service.asm"
%include "diskette/drive.asm"
%include "diskette/controller.asm"
%include "diskette/transfer.asm"
%include "diskette/presence.asm"
%include "serial.asm"
%include "printer.asm"
%include "cassette.asm"
%include "clock.asm"
%include "speaker.asm"
%include "print_screen.asm"
%include "video/video.asm"

; IBM's Cassette BASIC fills 6000h to DFFFh.
        AT_OFFSET 0x6000
        NO_BASIC_UNTIL 0x7FFF
        db 0                            ; set after assembly, so that this half sums to 0
        NO_BASIC_UNTIL 0xE000

; Programs take the nine bytes at E008h for the mark of a machine with IBM's hardware.
        db "Free of COPR. IBM code"

        ENTRY 0xE05B, start_up
upper_glyphs:
        incbin "../font.rom", 1024, 1024
        ENTRY 0xE6F2, bootstrap
        AT_OFFSET 0xE729
baud_divisors:                          ; 110 to 4800 baud; 9600 gives 4800 too
        dw 1017, 746, 373, 186, 93, 47, 23, 23
        ENTRY 0xE739, serial_service
        ENTRY 0xE82E, keyboard_service
        ENTRY 0xE987, scan_code_service
        ENTRY 0xEC59, diskette_service
        ENTRY 0xEF57, watchdog_interrupt
        AT_OFFSET 0xEFC7
diskette_parameters:
        DEFAULT_DISKETTE_PARAMETERS
        ENTRY 0xEFD2, printer_service
        ENTRY 0xF065, video_service
        AT_OFFSET 0xF0A4
%include "video/parameters.asm"
        ENTRY 0xF841, memory_size_service
        ENTRY 0xF84D, equipment_service
        ENTRY 0xF859, cassette_service
        AT_OFFSET 0xFA6E
lower_glyphs:
        incbin "../font.rom", 0, 1024
        ENTRY 0xFE6E, clock_service
        ENTRY 0xFEA5, timer_interrupt
        AT_OFFSET 0xFF53
ignore_interrupt:
        iret
        ENTRY 0xFF54, print_screen
        ENTRY 0xFFCB, nothing_to_boot

        AT_OFFSET 0xFFF0
        jmp BIOS_SEGMENT:start_up
        db "06/01/83"                   ; programs identify the machine by this and the model
        AT_OFFSET 0xFFFE
        db MODEL_PCJR
        db 0                            ; set after assembly, so that this half sums to 0
