; Seeks, in the segment of the InDOS flag, an INT 28h that follows a test of a flag byte. Pop-up programs find DOS's
; critical-error flag in that way. FFFF is "none".
%include "dos_show.inc"
        mov ah, 34h
        int 21h
        mov si, 16
look:   cmp word [es:si], 28CDh
        jne on
        mov ax, [es:si-5]
        cmp word [es:si-7], 3E80h
        je found
on:     inc si
        cmp si, 5000h
        jb look
        mov ax, 0FFFFh
found:  say 'idle: InDOS='
        xchg ax, bx
        call hex
        say ' error flag='
        xchg ax, bx
        call hex
        done
