; The PCjr's I/O ports, and the bits that more than one service uses.

; 8259 interrupt controller
PIC_COMMAND             equ 0x20
PIC_MASK                equ 0x21
PIC_END_OF_INTERRUPT    equ 0x20
PIC_READ_REQUESTS       equ 0x0A
PIC_READ_IN_SERVICE     equ 0x0B
IRQ_TIMER               equ 0x01
IRQ_WATCHDOG            equ 0x40

; 8253 timer
TIMER_0                 equ 0x40
TIMER_1                 equ 0x41
TIMER_2                 equ 0x42
TIMER_CONTROL           equ 0x43
TIMER_LATCH_0           equ 0x00
TIMER_LATCH_1           equ 0x40
TIMER_SQUARE_WAVE_0     equ 0x36
TIMER_SQUARE_WAVE_1     equ 0x76
TIMER_SQUARE_WAVE_2     equ 0xB6

; 8255 parallel interface
PPI_A                   equ 0x60
PPI_B                   equ 0x61
PPI_C                   equ 0x62
PPI_CONTROL             equ 0x63
PPI_B_TIMER_2_GATE      equ 0x01
PPI_B_SPEAKER_DATA      equ 0x02
PPI_B_TEXT_MODE         equ 0x04
PPI_B_MOTOR_OFF         equ 0x08
PPI_B_BEEPER_OFF        equ 0x10
PPI_B_SOUND_SOURCE      equ 0x60
PPI_C_KEY_LATCHED       equ 0x01
PPI_C_NO_DISKETTE       equ 0x04
PPI_C_NO_EXPANSION      equ 0x08
PPI_C_CASSETTE_DATA     equ 0x10
PPI_C_TIMER_2_OUTPUT    equ 0x20
PPI_C_KEY_DATA          equ 0x40

; Reading this port clears the keyboard latch.
NMI_CONTROL             equ 0xA0
NMI_ENABLE              equ 0x80
NMI_TIMER_1_CASCADE     equ 0x20        ; timer 0's output clocks timer 1

SOUND_CHIP              equ 0xC0

; Diskette adapter
DISKETTE_CONTROL        equ 0xF2
FDC_STATUS              equ 0xF4
FDC_DATA                equ 0xF5

; Printer and serial adapters
PRINTER_FIRST           equ 0x378
PRINTER_SECOND          equ 0x278
SERIAL_BUILT_IN         equ 0x2F8
SERIAL_MODEM            equ 0x3F8

; Video
CRTC_INDEX              equ 0x3D4
GATE_ARRAY              equ 0x3DA       ; write: index, then data; read: status
LIGHT_PEN_CLEAR         equ 0x3DB
PAGE_REGISTER           equ 0x3DF
