; Prints what DOS leaves in places that nothing promises: registers at the start, AL after calls that succeed,
; and the reserved bytes of an open FCB. It must be named LEFT.COM.
%include "dos_show.inc"
%macro try 4
        mov ax, %1
        mov bx, %2
        mov cx, %3
        mov dx, %4
        int 21h
        mov ah, 0
        call word_out
%endmacro
        lahf
        and ax, 4100h                   ; zero and carry
        call word_out
        xchg ax, di
        call word_out
        mov ax, [6]
        call word_out
        try 0D77h, 0, 0, 0
        try 3301h, 0, 0, 0
        try 3801h, 0, 0, buffer
        try 3977h, 0, 0, name
        try 3B77h, 0, 0, root
        try 3A77h, 0, 0, name
        mov si, buffer
        try 4777h, 0, 0, 0
        try 3C77h, 0, 0, name
        try 4677h, 5, 7, 0
        try 4177h, 0, 0, name
        try 1177h, 0, 0, fcb
        try 0F77h, 0, 0, fcb
        try 2477h, 0, 0, fcb
        mov al, [fcb + 24]
        call word_out
        mov ax, [fcb + 25]
        sub ax, [80h + 27]              ; the first cluster, as the search gave it
        call word_out
        done
word_out:
        call hex
        say ' '
        ret
name:   db "N", 0
root:   db "\", 0
fcb:    db 0, "LEFT    COM"
        times 25 db 0
buffer:
