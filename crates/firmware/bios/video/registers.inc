; The registers inside the 6845 and the video gate array, and the fields of the page register.

CRTC_HSYNC_POSITION     equ 2
CRTC_CURSOR_SHAPE       equ 10          ; this and the rest are pairs, high byte first
CRTC_START_ADDRESS      equ 12
CRTC_CURSOR_ADDRESS     equ 14
CRTC_LIGHT_PEN          equ 16
CRTC_WRITABLE_COUNT     equ 16
CRTC_CURSOR_HIDDEN      equ 0x20

GATE_MODE_1             equ 0
GATE_PALETTE_MASK       equ 1
GATE_BORDER             equ 2
GATE_MODE_2             equ 3
GATE_RESET              equ 4
GATE_PALETTE            equ 0x10
GATE_PALETTE_SIZE       equ 16

GATE_HIGH_BANDWIDTH     equ 0x01        ; in GATE_MODE_1
GATE_VIDEO_ENABLE       equ 0x08
GATE_SYNCHRONOUS_RESET  equ 0x02        ; in GATE_RESET

GATE_PEN_TRIGGERED      equ 0x02        ; in the status
GATE_PEN_SWITCH_OPEN    equ 0x04
GATE_RETRACE            equ 0x08

PAGE_CRT_FIELD          equ 0x07
PAGE_CPU_FIELD          equ 0x38
PAGE_UPPER_64K          equ 0x24        ; the top bit of both fields
