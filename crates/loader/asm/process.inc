; The PSP, the vectors and the end of a program that has no DOS.

; Makes a PSP at segment AX and installs the services. Gives ES = the PSP, or does not return if
; the program cannot fit.
make_process:
        cld
        mov dx, ax
        xor ax, ax
        mov ds, ax
        mov es, ax
        mov di, state
        mov cx, state_end - state
        rep stosb
        mov di, ENVIRONMENT * 16
        mov cl, 16
        rep stosb
        mov [psp], dx
        mov word [transfer_area], 0x80
        mov [transfer_area + 2], dx
        mov word [year], 1980
        mov word [month_and_day], 0x0101
        mov byte [weekday], 2

        mov si, .vectors
        mov di, 0x20 * 4
        mov cl, 16
.vector:
        cs lodsw
        stosw
        mov ax, cs
        stosw
        loop .vector

        int 0x12                        ; kilobytes below video memory
        mov cl, 6
        shl ax, cl
        mov [memory_top], ax
        sub ax, dx
        cmp ax, [cs:program + description.most]
        jbe .block
        mov ax, [cs:program + description.most]
.block: add ax, dx
        call fill_psp
        call check_room
        jc .too_big
        jmp prepare_services

.too_big:
        mov si, .message
.letter:
        cs lodsb
        test al, al
        jz end_program
        call put_character
        jmp .letter
.message:
        db "This program needs more memory.", 13, 10, 0

.vectors:
        dw end_interrupt, dos_call, end_program, end_interrupt  ; 20h
        dw do_nothing, no_drive, no_drive, stay_interrupt       ; 24h
        dw do_nothing, fast_output                              ; 28h
        times 6 dw do_nothing

; Fills in a PSP at segment DX whose memory ends at segment AX. Gives ES = DX.
fill_psp:
        mov es, dx
        push ax
        xor di, di
        xor ax, ax
        mov cx, 128
        rep stosw
        mov word [es:0], 0x20CD         ; INT 20h
        pop ax
        mov [es:PSP_TOP], ax
        sub ax, dx                      ; the bytes in its segment, where CP/M has them
        cmp ax, 0x1000
        jb .bytes
        mov ax, 0x0FEF
.bytes: mov cl, 4
        shl ax, cl
        mov [es:6], ax
        mov si, 0x22 * 4
        mov di, 0x0A
        mov cl, 6
        rep movsw
        mov ax, dx
        stosw                           ; its own parent
        mov ax, 0x0101                  ; the five standard handles
        stosw
        mov ah, 0
        stosw
        mov al, 2
        stosb
        mov al, 0xFF
        mov cl, 15
        rep stosb
        mov word [es:0x2C], ENVIRONMENT
        mov word [es:0x50], 0x21CD      ; INT 21h, RETF
        mov byte [es:0x52], 0xCB
        mov al, ' '                     ; two file control blocks with no name
        mov di, 0x5D
        mov cl, 11
        rep stosb
        mov di, 0x6D
        mov cl, 11
        rep stosb
        mov byte [es:0x81], 13          ; an empty command tail
        ret

; There is nothing to go back to. The screen stays, and Ctrl+Alt+Del still works.
end_program:
        xor ax, ax
        mov ss, ax
        mov sp, FIRST_STACK
        sti
.rest:  hlt
        jmp .rest

; INT 25h and 26h leave the flags on the stack.
no_drive:
        mov ax, 0x8002
        stc
        sti
        retf

fast_output:
        call put_character
do_nothing:
        iret
