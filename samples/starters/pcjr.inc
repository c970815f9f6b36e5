; The PCjr's ports and BIOS calls, for NASM. It adds no bytes to a program.

        cpu 8086

; Ports
PORT_PIC_COMMAND        equ 20h         ; write PIC_END_OF_INTERRUPT after an IRQ
PORT_PIC_MASK           equ 21h         ; a set bit masks that IRQ
PORT_TIMER_0            equ 40h         ; the clock tick; timers count at 1,193,182 Hz
PORT_TIMER_2            equ 42h         ; the beeper and the cassette
PORT_TIMER_CONTROL      equ 43h
PORT_CONTROL            equ 61h         ; bits 0-1 beeper, 3 motor off, 5-6 sound source
PORT_STATUS             equ 62h         ; bit 3 is 0 with 128K
PORT_NMI                equ 0A0h        ; bit 7 lets the keyboard interrupt
PORT_SOUND              equ 0C0h        ; the SN76496; write only
PORT_JOYSTICK           equ 201h
PORT_SERIAL             equ 2F8h
PORT_CRTC_INDEX         equ 3D4h
PORT_CRTC_DATA          equ 3D5h
PORT_GATE_ARRAY         equ 3DAh        ; read the status, then write an index and a value
PORT_PAGES              equ 3DFh        ; bits 0-2 the page shown, 3-5 the page at B800

PIC_END_OF_INTERRUPT    equ 20h
GATE_ARRAY_RETRACE      equ 08h         ; in the status
GATE_ARRAY_BORDER       equ 02h
GATE_ARRAY_PALETTE      equ 10h         ; 16 registers

; Bytes for PORT_SOUND. Add 20h for the second voice, 40h for the third and 60h for noise.
SOUND_PERIOD            equ 80h         ; plus the low 4 bits; the high 6 are the next byte
SOUND_VOLUME            equ 90h         ; plus 0 (loudest) to 15 (silent)
%define PERIOD(hertz) (111861 / (hertz))

; Segments
SEGMENT_BIOS_DATA       equ 0040h
SEGMENT_VIDEO           equ 0B800h      ; a 16K window on RAM

; BIOS calls, each with its values for AH
INT_VIDEO               equ 10h
VIDEO_SET_MODE          equ 00h         ; AL = mode
VIDEO_SET_CURSOR        equ 02h         ; DH = row, DL = column, BH = page
VIDEO_SCROLL_UP         equ 06h         ; AL = lines, CX to DX = corners, BH = attribute
VIDEO_WRITE_CHARACTER   equ 09h         ; AL = character, BL = colour, BH = page, CX = count
VIDEO_WRITE_DOT         equ 0Ch         ; AL = colour, CX = column, DX = row
VIDEO_TELETYPE          equ 0Eh         ; AL = character, BL = colour in graphics
VIDEO_PALETTE           equ 10h         ; AL = 0: register BL shows colour BH; 1: border BH

MODE_TEXT_40            equ 01h
MODE_TEXT_80            equ 03h         ; needs 128K
MODE_320_4_COLOURS      equ 04h
MODE_640_2_COLOURS      equ 06h
MODE_160_16_COLOURS     equ 08h
MODE_320_16_COLOURS     equ 09h         ; needs 128K
MODE_640_4_COLOURS      equ 0Ah         ; needs 128K

INT_MEMORY_SIZE         equ 12h         ; gives AX = kilobytes below the screen
INT_DISKETTE            equ 13h
INT_CASSETTE            equ 15h

INT_KEYBOARD            equ 16h
KEYBOARD_READ           equ 00h         ; waits; gives AL = character, AH = scan code
KEYBOARD_PEEK           equ 01h         ; gives ZF = 1 if no key is waiting

INT_CLOCK               equ 1Ah
CLOCK_READ              equ 00h         ; gives CX:DX = ticks, 18.2 a second
CLOCK_SOUND_SOURCE      equ 80h         ; AL = source
SOURCE_SOUND_CHIP       equ 3

; DOS calls, for a command cartridge
INT_DOS                 equ 21h
DOS_WRITE_CHARACTER     equ 02h         ; DL = character
DOS_WRITE_STRING        equ 09h         ; DS:DX = text that ends in $
DOS_EXIT                equ 4Ch         ; AL = status
PSP_ARGUMENTS           equ 80h         ; a length, then what was typed after the name
