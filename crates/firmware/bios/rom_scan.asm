; Finding, checking and initialising adapter ROMs and cartridges.
;
; The checks come first, while the diskette spins up. No ROM gets control until the motor is
; off again, because it may never give control back.

FIRST_ROM_SEGMENT       equ 0xC000
FIRST_CARTRIDGE_SEGMENT equ 0xD000
ROM_SCAN_STEP           equ 2048 / 16
ROM_SIGNATURE           equ 0xAA55
ROM_LENGTH              equ 2           ; in blocks
ROM_LENGTH_MASK         equ 0x7F
ROM_INIT                equ 3
ROM_BLOCK_BYTES         equ 512
ROM_INIT_ES             equ 0x50
BAD_ROM_NOTICE_MS       equ 500

; AX = the segment of the first ROM that fails its check, or BIOS_SEGMENT or more if none does.
find_first_bad_rom:
        mov ax, FIRST_ROM_SEGMENT
; The same, from segment AX on. CF is set if there is none. Changes all registers but DS.
find_bad_rom:
        call find_rom
        jc .done
        call check_rom
        clc
        jnz .done
        call skip_rom
        jmp find_bad_rom
.done:  ret

; Entered by a jump, with find_first_bad_rom's result as the only word on the boot stack.
; An init need keep nothing but the stack, so the place in the scan is kept there too.
initialise_roms:
        mov ax, FIRST_ROM_SEGMENT
.next:  call find_rom
        jc .done
        mov bp, sp
        cmp ax, [bp]
        jb .good
        call check_rom
        jz .good
        call report_bad_rom
        call skip_rom
        jmp .next

.good:  mov ds, [cs:bios_data_segment]
        call stop_motor
        mov ds, ax
        call skip_rom
        push ax
        push cs
        mov ax, .returned
        push ax
        push ds
        mov ax, ROM_INIT
        push ax
        mov ax, ROM_INIT_ES
        mov es, ax
        xor bx, bx
        xor dx, dx
        sti
        retf
.returned:
        cld
        pop ax
        jmp .next

.done:  pop ax
        cmp ax, BIOS_SEGMENT
        jae roms_initialised
        mov cx, BAD_ROM_NOTICE_MS       ; booting clears the screen
        call delay_ms
        jmp roms_initialised

; Moves AX on to the next ROM header, with ES the same. CF is set if there are no more.
find_rom:
        cmp ax, BIOS_SEGMENT
        cmc
        jc .done
        mov es, ax
        cmp word [es:0], ROM_SIGNATURE
        je .done
        add ax, ROM_SCAN_STEP
        jmp find_rom
.done:  ret

; Moves AX past the ROM at ES. As in IBM's ROM, the length is not rounded up to a step.
skip_rom:
        call rom_blocks
        jnz .block
        add ax, ROM_SCAN_STEP
        ret
.block: add ax, ROM_BLOCK_BYTES / 16
        loop .block
        ret

; CX = the length of the ROM at ES, with ZF set if that is 0.
rom_blocks:
        mov cl, [es:ROM_LENGTH]
        and cx, ROM_LENGTH_MASK
        ret

; Sets ZF if the ROM at segment AX and ES is sound. One of no length has nothing to check.
; Keeps AX, DS and ES.
check_rom:
        call rom_blocks
        jz .done
        push ax
        xchg ch, cl                     ; words
        xor si, si
        xor dx, dx
        cmp ax, FIRST_CARTRIDGE_SEGMENT
        jb .sum
        call crc_of_words
        jmp .judge
.sum:   es lodsw
        add dl, al
        add dl, ah
        loop .sum
.judge: pop ax
        test dx, dx
.done:  ret

; Says on screen that the ROM at segment AX was skipped. Keeps AX and ES.
report_bad_rom:
        mov si, .cartridge
        cmp ax, FIRST_CARTRIDGE_SEGMENT
        jae .say
        mov si, .adapter
.say:   call print_text
        call print_hex
        mov si, .skipped
        jmp print_text
.cartridge:
        db "Bad CRC: cartridge at ", 0
.adapter:
        db "Bad checksum: ROM at ", 0
.skipped:
        db " skipped", 13, 10, 0
