; What the stand-in for DOS keeps in segment 0, between the BIOS's data and the program.

LINE_ROOM       equ 128
FIRST_STACK     equ 0x07E0
ENVIRONMENT     equ 0x007E              ; one paragraph of zeros

        absolute 0x540
state:
psp:            resw 1
memory_top:     resw 1
last_block:     resw 1                  ; with no drive, memory is handed out, and taken back, like a stack
free_memory:    resw 1
transfer_area:  resd 1
year:           resw 1
month_and_day:  resw 1
weekday:        resb 1
break_checking: resb 1
scan_code:      resb 1                  ; the second half of an extended key, or 0
line_next:      resw 1                  ; the part of `line` that handle 0 has yet to give
line_left:      resw 1
line:           resb 2 + LINE_ROOM + 1
state_end:

        section .text

; The caller's registers during INT 21h, at BP.
struc caller
.es:            resw 1
.ds:            resw 1
.di:            resw 1
.si:            resw 1
.dx:            resw 1
.cx:            resw 1
.bx:            resw 1
.ax:            resw 1
.bp:            resw 1
.return:        resd 1
.flags:         resw 1
endstruc

CARRY_FLAG      equ 0x01
ZERO_FLAG       equ 0x40
