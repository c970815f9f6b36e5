; A .com program: makes DOS's file calls, the odd and the wrong ones above all, and prints a line
; for each. It starts in the root, and leaves KEPT.DAT and KEEP\MOVED.DAT behind.

        cpu 8086
        org 0x100

%include "dos_calls.inc"

        mov dx, buffer
        mov ah, 0x1A
        int 0x21

; Directories and paths
        path 0x3900, "KEEP"
        path 0x3900, "KEEP"
        path 0x3900, "keep/Inner.d"
        path 0x3900, "NONE\X"
        path 0x3900, "NUL"
        path 0x3900, "Q:X"
        path 0x3B00, "KEEP\INNER.D"
        where
        path 0x3B00, ".."
        where
        path 0x3B00, ".\INNER.D\..\."
        where
        path 0x3A00, "\KEEP"
        path 0x3A00, "."
        path 0x3B00, "/"
        where
        path 0x3B00, ".."
        path 0x3B00, "."
        path 0x3B00, ""
        path 0x3B00, "KEEP\"
        where
        path 0x3B00, "\"
        path 0x3B00, "KE?P"
        path 0x3B00, "NONE"
        path 0x3B00, "NUL"
        path 0x3B00, "Q:\"
        path 0x3B00, "\"
        path 0x3A00, "KEEP"
        path 0x3A00, "NONE"
        path 0x3A00, "\"
        path 0x3C00, "ONE.DAT"
        path 0x3A00, "ONE.DAT"
        path 0x3B00, "ONE.DAT"
        path 0x3900, "ONE.DAT"
        path 0x3C00, "longername.text"
        path 0x3D00, "LONGERNA.TEX"
        path 0x3D00, "LONGERNAXX.TEXX"
        path 0x3C00, "KEEP"
        path 0x3C00, "NONE\X"
        path 0x3C00, "ONE.DAT\X"
        path 0x3C00, "W?"
        path 0x3C00, ""
        path 0x3C00, "KEEP\"
        path 0x3C00, "Q:X"
        path 0x3C00, "X.Y.Z"
        path 0x3C00, "D", 0x10
        path 0x3D00, "NONE"
        path 0x3D00, "NONE\X"
        path 0x3D00, "ONE.DAT\X"
        path 0x3D00, "Q:X"
        path 0x3D00, ""
        path 0x3D00, "KEEP"
        path 0x3D00, "ON?.DAT"
        path 0x3D00, "ONE.DAT "
        path 0x3D00, " ONE.DAT"
        path 0x3D00, "ONE     .DAT"
        path 0x3D00, "ONE.DAT,"
        path 0x3D00, ".\ONE.DAT"
        path 0x3D00, "..\ONE.DAT"
        path 0x3D00, "KEEP\..\ONE.DAT"
        path 0x3D00, "NONE\..\ONE.DAT"
        path 0x3D00, "KEEP\\..\ONE.DAT"
        path 0x3D03, "ONE.DAT"
        path 0x3D40, "ONE.DAT"
        path 0x3D00, "nul.txt"
        path 0x3D00, "KEEP\NUL"
        path 0x3D00, "NONE\NUL"
        path 0x3D00, "\DEV\NUL"
        path 0x3D00, "/dev/con"
        path 0x3D00, "\DEV\ONE.DAT"
        path 0x3D00, "CON:"
        path 0x3C00, "NUL"

; Attributes, deletion and renaming
        path 0x4300, "ONE.DAT"
        call show_cx
        path 0x4300, "KEEP"
        call show_cx
        path 0x4300, "NONE"
        path 0x4300, "NONE\X"
        path 0x4302, "ONE.DAT"
        path 0x4301, "ONE.DAT", 0x10
        path 0x4301, "ONE.DAT", 0x08
        path 0x4301, "KEEP", 0
        path 0x4301, "ONE.DAT", 1
        path 0x3D01, "ONE.DAT"
        path 0x3D00, "ONE.DAT"
        path 0x3C00, "ONE.DAT"
        path 0x4100, "ONE.DAT"
        name "ONE     DAT"
        control 0x0F
        control 0x13
        control 0x16
        path 0x4301, "ONE.DAT", 2
        path 0x3D02, "ONE.DAT"
        find "O*.*", 0
        find "O*.*", 2
        name "ONE     DAT"
        control 0x0F
        control 0x16
        name "ONE     DAT", 2
        control 0x0F, extended
        path 0x3C00, "ONE.DAT"
        path 0x4300, "ONE.DAT"
        call show_cx
        path 0x4301, "ONE.DAT", 0x20
        path 0x4100, "NONE"
        path 0x4100, "NONE\X"
        path 0x4100, "KEEP"
        path 0x4100, "LONG*.*"
        rename "NONE", "X"
        rename "NONE\X", "X"
        rename "ONE.DAT", "ONE.DAT"
        rename "ONE.DAT", "KEEP"
        rename "ONE.DAT", "NONE\X"
        rename "ONE.DAT", "NUL"
        rename "KEEP", "OTHER"
        rename "ONE.DAT", "KEEP\MOVED.DAT"

; Handles
        open 0x3C00, "KEPT.DAT"
        call show_ax
        count 0x4400
        count 0x4000, 26, letters
        count 0x4400
        count 0x4406
        seek 0, 3
        count 0x4406
        count 0x4407
        count 0x3F00, 4
        show buffer, 4
        seek 1, -2
        seek 2, -3
        count 0x3F00, 9
        count 0x3F00, 9
        seek 0, 3000
        count 0x3F00, 9
        seek 2, 0
        seek 0, 3000
        count 0x4000, 1, letters
        seek 2, 0
        seek 0, 20
        count 0x4000, 0
        seek 2, 0
        seek 0, 1500
        count 0x4000, 0
        seek 2, 0
        seek 1, -1600
        count 0x3F00, 9
        handle 0x4203
        seek 0, 0x1000000
        count 0x4000, 1
        seek 2, 0
        count 0x4500
        push bx
        xchg ax, bx
        seek 0, 7
        handle 0x3E00
        handle 0x3E00
        pop bx
        seek 1, 0
        handle 0x4600, 19
        handle 0x4600, 20
        show 0x18 + 18, 1
        handle 0x4401, 0, 0
        handle 0x4402, 1
        handle 0x4408
        handle 0x5702
        handle 0x5701, 0x1234, 0x0A21
        handle 0x5700
        call show_cx
        call show_dx
        handle 0x3E00
        mov bx, 19
        handle 0x3E00
        path 0x4E00, "KEPT.DAT"
        show buffer + 21, 18
        handle 0x3F00, 1
        handle 0x4000, 1
        handle 0x4200
        handle 0x4400
        handle 0x4500
        handle 0x4600, 7
        handle 0x5700
        mov bx, 20
        handle 0x3E00
        open 0x3D00, "KEPT.DAT"
        handle 0x4000, 1
        count 0x4400
        handle 0x3E00
        open 0x3D01, "KEPT.DAT"
        handle 0x3F00, 1
        handle 0x3E00

; Devices
%macro device 1
        open 0x3D02, %1
        handle 0x4400
        call show_dx
        handle 0x3E00
%endmacro
        device "CON"
        device "AUX"
        device "COM1"
        device "PRN"
        device "LPT1"
        device "CLOCK$"
        open 0x3D02, "CLOCK$"
        handle 0x4401, 0, 0xE8
        count 0x3F00, 6
        handle 0x3E00
        open 0x3D02, "NUL"
        count 0x4400
        count 0x4000, 30, letters
        count 0x4406
        count 0x4407
        count 0x3F00, 5
        count 0x4400
        seek 0, 5
        handle 0x4401, 0, 0x0120
        handle 0x4401, 0, 0xE4
        count 0x4400
        count 0x4000, 30, letters
        handle 0x4402, 1
        handle 0x3E00
        xor bx, bx
        handle 0x4404, 1
        mov bx, 20
        handle 0x4404, 1

; Searches
        find "KEEP\*.*", 0x10
        find "KEEP\*.*", 0
        find "KEEP\*", 0x10
        find "KEEP", 0x10
        find "KEEP", 0
        find "KEEP\", 0x10
        find "KEEP\..", 0x10
        find "KEEP\INNER.D\.", 0x10
        find "NONE\*.*", 0
        find "Q:*.*", 0
        find "K??????.D*X", 0
        path 0x3A00, "KEEP\INNER.D"

; Names for FCBs
        parse 0, "a:name.ext rest"
        parse 0, "  name"
        parse 0, ";name"
        parse 1, " ; name"
        parse 1, ";;name"
        parse 0, "q:x"
        parse 0, "ab*cd.*"
        parse 0, "longername.text/x"
        parse 0x0E, ""
        parse 0x0E, ".c"
        parse 0x0E, "b."
        parse 0, "a\b"
        parse 0, "a[b"
        parse 0, "a.b.c"
        parse 0, "a|b"
        parse 0, "1:b"

; Records
        name "NONE       "
        control 0x0F
        control 0x11
        control 0x13
        control 0x23
        name "rec     dat"
        control 0x16
        show fcb + 1, 19
        mov word [fcb + 14], 10
        mov si, letters
        mov di, buffer
        mov cx, 30
        rep movsb
        record 0x15
        record 0x28, 3
        mov byte [fcb + 32], 9
        mov dx, fcb
        mov ah, 0x24
        int 0x21
        call show_position
        mov byte [fcb + 33], 130
        record 0x22
        record 0x15
        mov byte [fcb + 33], 4
        record 0x28, 0
        control 0x10
        control 0x10
        mov byte [fcb + 33], 1
        record 0x21
        show buffer, 10
        name "REC     DAT"
        mov byte [fcb + 32], 5
        record 0x0F
        record 0x23
        mov word [fcb + 14], 16
        record 0x23
        mov byte [fcb + 33], 0
        record 0x27, 5
        show buffer + 40, 8
        record 0x27, 1
        record 0x27, 0
        mov byte [fcb + 32], 2
        record 0x14
        record 0x14
        mov word [fcb + 14], 0
        mov word [fcb + 33], 0
        mov byte [fcb + 36], 1
        record 0x21
        mov byte [fcb + 36], 0
        mov word [fcb + 14], 16
        mov dx, 0xFFE8
        mov ah, 0x1A
        mov sp, 0xF000
        int 0x21
        record 0x27, 2
        mov word [fcb + 14], 32
        mov byte [fcb + 33], 0
        record 0x21
        record 0x22
        mov dx, buffer
        mov ah, 0x1A
        int 0x21
        mov word [fcb + 14], 512
        mov word [fcb + 33], 30000
        record 0x22
        name "REC     DAT"
        control 0x0F
        mov byte [fcb + 16], 7
        record 0x10
        record 0x0F
        name "R??     ???"
        control 0x11
        show buffer + 1, 12
        show buffer + 29, 4
        control 0x12
        control 0x0F
        show fcb + 1, 11
        name "R??     ???"
        mov si, pattern
        mov di, fcb + 17
        mov cx, 11
        rep movsb
        control 0x17
        control 0x17
        find "?EC.*", 0
        name "KEEP       "
        control 0x0F
        control 0x11
        control 0x16
        name "KEEP       ", 0x10
        control 0x11, extended
        show buffer, 1
        show buffer + 6, 1
        show buffer + 8, 12
        name "?EC     ???"
        control 0x16
        control 0x13
        name "NUL        "
        record 0x0F
        record 0x15
        record 0x14
        control 0x10
        control 0x11
        control 0x13
        mov byte [fcb], 20
        control 0x0F

; The volume label and the drive
        say "diskette"
        name "???????????", 8
        control 0x11, extended
        name "MY DISK    ", 8
        control 0x16, extended
        control 0x10, extended
        name "SECOND     ", 8
        control 0x16, extended
        find "*.*", 8
        name "???????????", 8
        control 0x11, extended
        show buffer + 8, 12
        control 0x13, extended
        control 0x11, extended
        handle 0x3600, 0, 20
        call show_ax
        handle 0x4700, 0, 20
        count 0x3600, 0, 0
        call show_cx
        call show_dx
        say "1C"
        push ds
        mov dl, 1
        mov ah, 0x1C
        int 0x21
        mov ah, [bx]
        pop ds
        call show_ax
        call show_cx
        call show_dx
        say "32"
        push ds
        mov dl, 0
        mov ah, 0x32
        int 0x21
        mov si, bx
        mov di, buffer
        mov cx, 24
        rep movsb
        pop ds
        show buffer, 18
        show buffer + 22, 1
        say "25"
        xor ax, ax
        mov bx, buffer
        mov cx, 1
        mov dx, 1
        int 0x25
        pop ax
        call outcome
        show buffer, 3
        say "end"
        say ""
        mov ax, 0x4C00
        int 0x21

%include "dos_report.inc"

letters:  db "abcdefghijklmnopqrstuvwxyz", 0x1A, "123"
pattern:  db "S??     ??X"
extended: db 0xFF, 0, 0, 0, 0, 0, 0
fcb:      times 44 db 0
buffer:
