; Scan codes, and the keyboard's bits in the data area.

; SHIFT_FLAGS. The four lock bits mean "held down" in HELD_FLAGS.
RIGHT_SHIFT_DOWN        equ 0x01
LEFT_SHIFT_DOWN         equ 0x02
SHIFT_DOWN              equ LEFT_SHIFT_DOWN | RIGHT_SHIFT_DOWN
CTRL_DOWN               equ 0x04
ALT_DOWN                equ 0x08
SCROLL_LOCK             equ 0x10
NUM_LOCK                equ 0x20
CAPS_LOCK               equ 0x40
INSERT_LOCK             equ 0x80
ALL_LOCKS               equ 0xF0

; HELD_FLAGS
QUIET_ERRORS            equ 0x01
CLICK_CHORD_HELD        equ 0x02
CLICK_ON                equ 0x04
PAUSED                  equ 0x08

; FUNCTION_FLAGS
HALF_RATE_PHASE         equ 0x01
REPEAT_LONG_DELAY       equ 0x02
REPEAT_HALF_RATE        equ 0x04
REPEAT_OFF              equ 0x08
REPEAT_SETTINGS         equ REPEAT_LONG_DELAY | REPEAT_HALF_RATE | REPEAT_OFF
FN_LOCK                 equ 0x10
FN_AWAITING_KEY         equ 0x20
FN_RELEASED             equ 0x40
FN_ACTIVE               equ 0x80
FN_STATE                equ FN_ACTIVE | FN_RELEASED | FN_AWAITING_KEY

REPEAT_DELAY_MASK       equ 0x0F

KEY_RELEASED            equ 0x80        ; added to a key's code
KEY_ESC                 equ 0x01
KEY_1                   equ 0x02
KEY_0                   equ 0x0B
KEY_MINUS               equ 0x0C
KEY_EQUALS              equ 0x0D
KEY_Q                   equ 0x10
KEY_E                   equ 0x12
KEY_P                   equ 0x19
KEY_LEFT_BRACKET        equ 0x1A
KEY_RIGHT_BRACKET       equ 0x1B
KEY_CTRL                equ 0x1D
KEY_S                   equ 0x1F
KEY_QUOTE               equ 0x28
KEY_BACKQUOTE           equ 0x29
KEY_LEFT_SHIFT          equ 0x2A
KEY_BACKSLASH           equ 0x2B
KEY_B                   equ 0x30
KEY_N                   equ 0x31
KEY_PERIOD              equ 0x34
KEY_SLASH               equ 0x35
KEY_RIGHT_SHIFT         equ 0x36
KEY_PRINT_SCREEN        equ 0x37
KEY_ALT                 equ 0x38
KEY_SPACE               equ 0x39
KEY_CAPS_LOCK           equ 0x3A
KEY_F1                  equ 0x3B
KEY_F10                 equ 0x44
KEY_NUM_LOCK            equ 0x45
KEY_SCROLL_LOCK         equ 0x46
KEY_HOME                equ 0x47
KEY_UP                  equ 0x48
KEY_PAGE_UP             equ 0x49
KEY_PAD_MINUS           equ 0x4A
KEY_LEFT                equ 0x4B
KEY_PAD_5               equ 0x4C
KEY_RIGHT               equ 0x4D
KEY_PAD_PLUS            equ 0x4E
KEY_END                 equ 0x4F
KEY_DOWN                equ 0x50
KEY_PAGE_DOWN           equ 0x51
KEY_INSERT              equ 0x52
KEY_DELETE              equ 0x53
KEY_FN                  equ 0x54
KEY_PHANTOM             equ 0x55        ; an ambiguous combination of three or more keys
KEY_FIRST_EXTRA         equ 0x56        ; codes from devices other than the keyboard
KEY_OVERRUN             equ 0xFF
