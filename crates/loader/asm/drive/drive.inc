; A read-only drive A:, and the parts of PC DOS 2.10 that a program with files needs.
;
; The medium, rom.inc or diskette.inc, supplies three routines:
;
; locate          finds byte DX:AX of the file or directory whose first cluster is BX (0 for the root).
;                 It gives CX bytes from there on at ES:SI, or carry. It keeps only DS and BP.
; check_medium    is called before a name is looked up. It keeps all registers.
; measure_drive   gives AX = sectors in a cluster, BX = free clusters and DX = clusters, and sets `media`.

TOO_MANY_FILES  equ 4
BROKEN_BLOCKS   equ 7
INVALID_BLOCK   equ 9
BAD_ENVIRONMENT equ 10
BAD_FORMAT      equ 11
INVALID_ACCESS  equ 12
INVALID_DATA    equ 13
INVALID_DRIVE   equ 15

SECTOR_BYTES    equ 512
NAME_BYTES      equ 11
DRIVE_LETTERS   equ 2                   ; as under DOS, B: is the same drive
MOST_FILES      equ 20
HANDLES         equ 20
LAST_FUNCTION   equ 0x57
DRIVE_STATE     equ 0x0800
DRIVE_BUFFERS   equ 0x0A00              ; src/package.rs keeps the program above the medium's buffers

HIDDEN          equ 0x02
SYSTEM          equ 0x04
LABEL           equ 0x08
DIRECTORY       equ 0x10

PSP_VECTORS     equ 0x0A
PSP_PARENT      equ 0x16
PSP_HANDLES     equ 0x18
PSP_ENVIRONMENT equ 0x2C
PSP_STACK       equ 0x2E

; A directory's entry.
struc slot
.name:          resb NAME_BYTES
.attributes:    resb 1
                resb 10
.time:          resw 1
.date:          resw 1
.cluster:       resw 1
.length:        resd 1
endstruc

; A file or device that is open. From .time to .length it is a copy of a slot.
struc file
.users:         resb 1
.mode:          resb 1
.information:   resb 1                  ; as IOCTL gives it
.device:        resb 1
.time:          resw 1
.date:          resw 1
.cluster:       resw 1
.length:        resd 1
.position:      resd 1
endstruc

; A search through a directory. It fits the part of a transfer area that DOS keeps for itself.
struc search
.name:          resb NAME_BYTES         ; with ? for any character
.attributes:    resb 1
.index:         resw 1                  ; of the next slot
.directory:     resw 1
endstruc

struc exe
.signature:     resw 1
.last_page:     resw 1
.pages:         resw 1
.relocations:   resw 1
.header:        resw 1
.least:         resw 1
.most:          resw 1
.ss:            resw 1
.sp:            resw 1
.checksum:      resw 1
.ip:            resw 1
.cs:            resw 1
.table:         resw 1
endstruc

        absolute DRIVE_STATE
files:          resb MOST_FILES * file_size
passing:        resb file_size          ; a file that is open for one call
sought:         resb search_size
found:          resb slot_size
header:         resb exe_size
current:        resw 1                  ; directory
first_block:    resw 1
child:          resw 1
return_code:    resw 1
verifying:      resb 1
switch:         resb 1
media:          resb 1
medium_state:
        section .text

%include "drive/handles.inc"
%include "drive/names.inc"
%include "drive/directories.inc"
%include "drive/control_blocks.inc"
%include "drive/memory.inc"
%include "drive/programs.inc"

        service 0x0E, select_drive
        service 0x1B, describe_current_drive
        service 0x1C, describe_drive
        service 0x2E, set_verifying
        service 0x36, get_free_space
        service 0x37, switch_character
        service 0x38, get_country
        service 0x18, give_zero                 ; these four do nothing in DOS
        service 0x1D, give_zero
        service 0x1E, give_zero
        service 0x20, give_zero
        service 0x54, get_verifying

; ES is the new PSP.
prepare_services:
        push es
        push ds
        pop es
        mov di, DRIVE_STATE
        mov cx, DRIVE_BUFFERS - DRIVE_STATE
        mov al, 0
        rep stosb
        mov byte [switch], '/'
        call open_standard_files
        call make_first_blocks
        pop es
        ret

; Ends the service at once with the error in AL, from however deep a call.
abandon:
        mov ah, 0
        lea sp, [bp - 2]
        jmp fail

deny:   mov al, ACCESS_DENIED
        jmp abandon

reject_function:
        mov al, INVALID_FUNCTION
        jmp abandon

; DOS 2.10 answers a later version's function with AL = 0.
refuse: cmp ah, LAST_FUNCTION
        jbe give_failure
        jmp give_zero

give_failure:
        mov al, 0xFF
        jmp give_al

; Copies CX bytes from ES:SI to DI in segment 0.
copy_in:
        push ds
        push es
        pop ds
        pop es
        rep movsb
        push ds
        push es
        pop ds
        pop es
        ret

select_drive:
        mov al, DRIVE_LETTERS
        jmp give_al

describe_current_drive:
        mov dl, 0
describe_drive:
        cmp dl, DRIVE_LETTERS
        ja give_failure
        call measure_drive
        mov [bp + caller.ds], ds
        mov word [bp + caller.bx], media
give_sizes:
        mov word [bp + caller.cx], SECTOR_BYTES
        mov [bp + caller.dx], dx
        jmp give_al

get_free_space:
        mov word [bp + caller.ax], 0xFFFF
        cmp dl, DRIVE_LETTERS
        ja .done
        call measure_drive
        mov [bp + caller.ax], ax
        mov [bp + caller.bx], bx
        jmp give_sizes
.done:  ret

set_verifying:
        and al, 1
        mov [verifying], al
        ret

get_verifying:
        mov al, [verifying]
        jmp give_al

switch_character:
        cmp al, 1
        ja give_failure
        jb .get
        mov [switch], dl
.get:   mov dl, [switch]
        mov [bp + caller.dx], dl
        ret

get_country:
        test al, al
        jz .usa
        mov al, FILE_NOT_FOUND
        jmp abandon
.usa:   mov si, .formats
        mov cx, .end - .formats
        push cs
        pop ds
        rep movsb
        jmp succeed
.formats:
        db 0, 0, "$", 0, ",", 0, ".", 0
.end:
