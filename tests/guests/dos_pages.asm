; Run with sidecar RAM. Sets a 32K mode, fills every page of shared RAM but the first, and then needs DOS again.
%include "dos_show.inc"
        mov ax, 0009h
        int 10h
        mov dx, 0400h
page:   mov es, dx
        xor di, di
        mov cx, 2000h
        mov ax, 0F4F4h
        rep stosw
        add dx, 0400h
        cmp dx, 2000h
        jb page
        mov ax, 0003h
        int 10h
        int 12h
        say 'pages: INT12='
        call hex
        say ' top='
        mov ax, [2]
        call hex
        done
