; A DOS command cartridge: GREET ADA at the prompt of PC DOS 2.1 prints "Hello, ADA!".
;
;   pcjr cart build greet.asm -o greet.jrc --command GREET
;   pcjr run greet.jrc
;
; The builder adds the header, the command table and the CRC. For more commands,
; repeat --command NAME=LABEL. The code runs from ROM. ES and SS hold the program
; segment prefix, after which the RAM from offset 100h is free for variables.

%include "pcjr.inc"

        org 100h

start:  push cs                         ; the texts are in ROM
        pop ds
        mov dx, hello
        call print

        mov si, PSP_ARGUMENTS
        es lodsb
        cbw
        mov cx, ax                      ; the length, with the space after GREET
        jcxz .nobody
.next:  es lodsb
        mov dl, al
        mov ah, DOS_WRITE_CHARACTER
        int INT_DOS
        loop .next
        jmp .finish

.nobody:
        mov dx, world
        call print

.finish:
        mov dx, ending
        call print
        mov ax, DOS_EXIT << 8           ; back to the prompt, with status 0
        int INT_DOS

; Prints the text at DS:DX, which ends in $.
print:  mov ah, DOS_WRITE_STRING
        int INT_DOS
        ret

hello:  db "Hello,$"
world:  db " world$"
ending: db "!", 13, 10, "$"
