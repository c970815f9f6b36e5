; The CRC of cartridges and cassette blocks: polynomial 1021h, high bit first.
; It is held byte-swapped, which is the order in which it meets the data and is stored.

CRC_POLYNOMIAL          equ 0x1021
CRC_INITIAL             equ 0xFFFF
CRC_UNROLLED_WORDS      equ 64

; DX = the CRC of CX words at ES:SI, CX being a multiple of CRC_UNROLLED_WORDS.
; This sets the time that a cartridge takes to start. The 8088 spends four clocks on each
; byte of code, so the loop is made of the shortest instructions that will do.
crc_of_words:
        push ds
        push cs
        pop ds
        mov dx, CRC_INITIAL
        mov bx, crc_high_bytes
        mov di, crc_low_bytes - crc_high_bytes
.words:
%rep CRC_UNROLLED_WORDS
        es lodsw
        xor ax, dx
        mov bl, al
        xor ah, [bx]
        mov dl, [bx + di]
        mov bl, ah
        xor dl, [bx]
        mov dh, [bx + di]
%endrep
        sub cx, CRC_UNROLLED_WORDS
        jnz .words
        pop ds
        ret

; Adds AL to CASSETTE_CRC. Keeps all registers.
add_to_cassette_crc:
        push ax
        push bx
        mov bx, [CASSETTE_CRC]
        xor bl, al
        mov al, bh
        mov bh, 0
        xor al, [cs:crc_high_bytes + bx]
        mov ah, [cs:crc_low_bytes + bx]
        mov [CASSETTE_CRC], ax
        pop bx
        pop ax
        ret

; One byte, chosen by a shift, of the CRC of each value from 0 to 255.
%macro CRC_TABLE 1
    %assign crc_index 0
    %rep 256
        %assign crc_value crc_index << 8
        %rep 8
            %assign crc_value ((crc_value << 1) & 0xFFFF) ^ ((crc_value >> 15) * CRC_POLYNOMIAL)
        %endrep
        db (crc_value >> %1) & 0xFF
        %assign crc_index crc_index + 1
    %endrep
%endmacro

        align 256, db ERASED            ; BL alone is the index
crc_high_bytes:
        CRC_TABLE 8
crc_low_bytes:
        CRC_TABLE 0
