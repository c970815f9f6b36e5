; Seeks its own name as self-extracting archives do under DOS 2: in the segment of the list of lists, after a
; drive's number.
%include "dos_show.inc"
        mov ah, 52h
        int 21h
        mov si, -1
seek:   inc si
        cmp word [es:si], 'CO'
        jne seek
        cmp word [es:si + 2], 'M'
        jne seek
back:   dec si
        mov dl, [es:si]
        cmp dl, ' '
        jae back
        add dl, 'A' - 1
        mov ah, 2
        int 21h
        say ':'
name:   inc si
        mov dl, [es:si]
        test dl, dl
        jz finish
        mov ah, 2
        int 21h
        jmp name
finish: done
