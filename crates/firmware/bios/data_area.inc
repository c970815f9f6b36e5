; The BIOS data area. Every field is an offset in segment 40h.

DATA_SEGMENT            equ 0x40

SERIAL_PORTS            equ 0x00        ; four words
PRINTER_PORTS           equ 0x08        ; four words
EQUIPMENT               equ 0x10        ; word
KEY_ERROR_COUNT         equ 0x12
USABLE_KB               equ 0x13        ; word
TRUE_KB                 equ 0x15        ; word

SHIFT_FLAGS             equ 0x17
HELD_FLAGS              equ 0x18
ALT_NUMBER              equ 0x19
KEY_HEAD                equ 0x1A        ; word
KEY_TAIL                equ 0x1C        ; word
KEY_BUFFER              equ 0x1E        ; sixteen words
KEY_BUFFER_END          equ 0x3E

DRIVES_CALIBRATED       equ 0x3E
MOTOR_FLAGS             equ 0x3F
MOTOR_TICKS             equ 0x40
DISKETTE_STATUS         equ 0x41
FDC_RESULT              equ 0x42        ; seven bytes

VIDEO_MODE              equ 0x49
VIDEO_COLUMNS           equ 0x4A        ; word
PAGE_LENGTH             equ 0x4C        ; word
PAGE_OFFSET             equ 0x4E        ; word
CURSORS                 equ 0x50        ; eight words: column, then row
CURSOR_SHAPE            equ 0x60        ; word
ACTIVE_PAGE             equ 0x62
CRTC_ADDRESS            equ 0x63        ; word
MODE_CONTROL_COPY       equ 0x65        ; gate array register 0
BORDER_COLOUR           equ 0x66

CASSETTE_EDGE           equ 0x67        ; word: timer count at the last edge
CASSETTE_CRC            equ 0x69        ; word
CASSETTE_LEVEL          equ 0x6B

TICKS                   equ 0x6C        ; doubleword
MIDNIGHT_FLAG           equ 0x70
BREAK_FLAG              equ 0x71
WARM_FLAG               equ 0x72        ; word
DRIVE_CYLINDERS         equ 0x74        ; three bytes, FFh when unknown
PRINTER_TIMEOUTS        equ 0x78        ; four bytes
SERIAL_TIMEOUTS         equ 0x7C        ; four bytes
KEY_QUEUE_START         equ 0x80        ; word
KEY_QUEUE_END           equ 0x82        ; word
LAST_INTERRUPT          equ 0x84
REPEATING_KEY           equ 0x85
REPEAT_DELAY            equ 0x86        ; low nibble: repeats still to drop
SCREEN_SHIFT            equ 0x86        ; high nibble, signed
HELD_FUNCTION_KEY       equ 0x87
FUNCTION_FLAGS          equ 0x88
HSYNC_POSITION_COPY     equ 0x89        ; CRTC register 2
PAGE_REGISTER_COPY      equ 0x8A        ; port 3DFh

PRINT_SCREEN_STATUS     equ 0x100       ; 0050:0000

BREAK_SEEN              equ 0x80        ; in BREAK_FLAG
WARM_START              equ 0x1234      ; in WARM_FLAG
