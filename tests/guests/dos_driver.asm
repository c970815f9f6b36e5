; Finds PRN's driver as a spooler does, in an FCB that is open on it, and calls it to print.
%include "dos_show.inc"
        mov ah, 0Fh
        mov dx, fcb
        int 21h
        mov al, [fcb + 24]
        and ax, 80h
        say 'device='
        call hex
        mov [request.text + 2], cs
        mov ax, [fcb + 27]
        mov [routine + 2], ax
        mov di, 6                       ; the strategy routine, and then the interrupt routine
        call driver
        mov di, 8
        call driver
        mov ax, [request.status]
        say ' status='
        call hex
        done

driver: les bx, [fcb + 25]
        mov ax, [es:bx + di]
        mov [routine], ax
        push cs
        pop es
        mov bx, request
        call far [routine]
        ret

routine: dd 0
request: db 22, 0, 8
.status: dw 0
        times 9 db 0
.text:  dw text, 0, 7, 0
text:   db "spooled"
fcb:    db 0, "PRN        "
        times 25 db 0
