; A .com program: reads the files that tests/e2e/drives.rs gives it, in every way that DOS 2.10 has,
; and prints a line for each call. drive_probe.expected is what PC DOS 2.10 answers, up to the
; calls that write. With a command tail it is its own child.

        cpu 8086
        org 0x100

%define TO_DEBUG_PORT
%include "dos_calls.inc"

PARAGRAPHS      equ 0x400               ; that it keeps for itself
OVERLAY         equ (PARAGRAPHS + 0x10) * 16

%macro load 2
        mov ax, %1
        call load_program
        db %2, 0
%endmacro

        mov sp, PARAGRAPHS * 16
        cmp byte [0x80], 0
        je parent
        say "child"
        show 0x80, 4
        show 0x5C, 12
        show 0x18, 7
        mov ds, [0x2C]
        mov ax, [0]
        push cs
        pop ds
        call show_ax
        mov bx, 5
        count 0x3F00, 2
        mov ax, 0x4C2A
        int 0x21

parent: mov dx, buffer
        mov ah, 0x1A
        int 0x21

; Paths
        path 0x3D00, "text.txt"
        path 0x3D00, "a:\TEXT.TXTX"
        path 0x3D00, "TEXT    .TXT "
        path 0x3D00, " TEXT.TXT"
        path 0x3D00, "TEXT.TXT,"
        path 0x3D00, "TEX?.TXT"
        path 0x3D00, "TEXT.TXT\X"
        path 0x3D00, ".\TEXT.TXT"
        path 0x3D00, "..\TEXT.TXT"
        path 0x3D00, "NONE"
        path 0x3D00, "NONE\X"
        path 0x3D00, "Q:X"
        path 0x3D00, ""
        path 0x3D00, "SUB"
        path 0x3D00, "SUB\"
        path 0x3D00, "sub/deep/../deep/./last"
        path 0x3D00, "SUB\\DEEP\LAST"
        path 0x3D02, "TEXT.TXT"
        path 0x3D03, "TEXT.TXT"
        path 0x3D40, "TEXT.TXT"
        path 0x3D00, "SUB\nul.txt"
        path 0x3C00, "NUL"
        path 0x4300, "TEXT.TXT"
        call show_cx
        path 0x4300, "SUB"
        call show_cx
        path 0x4300, "NONE"
        path 0x4302, "TEXT.TXT"
        path 0x3B00, "SUB\DEEP"
        where
        path 0x3D00, "LAST"
        path 0x3D00, "..\F39.DAT"
        path 0x3D00, "TEXT.TXT"
        path 0x3B00, ".."
        where
        name "F07     DAT"
        control 0x0F
        path 0x3B00, "A:"
        where
        path 0x3B00, "DEEP\"
        path 0x3B00, "DE?P"
        path 0x3B00, "F07.DAT"
        path 0x3B00, ""
        path 0x3B00, "Q:\"
        path 0x3B00, "A:/"
        where
        path 0x3B00, ".."
        handle 0x4700, 0, 17

; Searches
        find "SUB\*.*", 0x10
        find "SUB\F?7.*", 0
        find "SUB\*", 0x16
        find "SUB", 0
        find "SUB", 0x10
        find "SUB\", 0x10
        find "SUB\DEEP\..", 0x10
        find "NONE\*.*", 0
        find "Q:*.*", 0
        find "*.*", 8
        path 0x4E00, "BIG.*"
        show buffer + 21, 17

; Handles
        open 0x3D00, "TEXT.TXT"
        call show_ax
        handle 0x4400
        call show_dx
        count 0x3F00, 4
        show buffer, 4
        seek 1, -1
        seek 2, -3
        handle 0x4406
        call show_al
        count 0x3F00, 9
        show buffer, 3
        count 0x3F00, 9
        handle 0x4406
        call show_al
        seek 0, 70000
        count 0x3F00, 9
        seek 1, -70100
        count 0x3F00, 9
        handle 0x4203
        handle 0x4000, 1
        handle 0x4401, 0, 0
        handle 0x4402, 1
        handle 0x4408
        handle 0x5700
        call show_cx
        call show_dx
        seek 0, 7
        count 0x4500
        handle 0x4600, 19
        handle 0x4600, 20
        handle 0x3E00
        handle 0x3E00
        handle 0x3F00, 1
        mov bx, 19
        count 0x3F00, 2
        show buffer, 2
        handle 0x3E00
        mov bx, 6
        seek 1, 0
        handle 0x3E00
        open 0x3D01, "TEXT.TXT"
        handle 0x3F00, 1
        handle 0x3E00
        open 0x3D00, "EMPTY"
        count 0x3F00, 1
        handle 0x3E00
        open 0x3D02, "NUL"
        handle 0x4400
        call show_dx
        count 0x4000, 30
        count 0x3F00, 5
        seek 0, 9
        handle 0x4401, 0, 0x100
        handle 0x4401, 0, 0xE4
        handle 0x4400
        call show_dx
        handle 0x3E00
        open 0x3D02, "CON"
        handle 0x4400
        call show_dx
        handle 0x3E00
        mov bx, 4
        handle 0x4400
        call show_dx

        open 0x3D00, "BIG.BIN"
        mov cx, 4099
        call sum_file
        seek 0, 65530
        count 0x3F00, 12
        show buffer, 12
        seek 0, 2040
        count 0x3F00, 12
        show buffer, 12
        handle 0x3E00
        open 0x3D00, "NOISE.BIN"
        mov cx, 333
        call sum_file
        handle 0x3E00

; Control blocks
        parse 0, "a:name.ext rest"
        parse 0, "  name"
        parse 0, ";name"
        parse 1, " ; name"
        parse 1, ";;name"
        parse 0, "q:x"
        parse 0, "ab*cd.*"
        parse 0, "longername.text/x"
        parse 14, ""
        parse 14, ".c"
        parse 14, "b."
        parse 0, "a[b"
        parse 0, "a.b.c"
        name "NONE       "
        control 0x0F
        control 0x11
        control 0x23
        name "SUB        "
        control 0x0F
        control 0x11
        mov byte [fcb - 1], 0x10
        control 0x11, extended
        show buffer, 20
        name "???     B??"
        control 0x11
        show buffer, 13
        show buffer + 29, 4
        control 0x12
        name "text    txt"
        record 0x0F
        show fcb + 20, 4
        record 0x23
        mov word [fcb + 14], 16
        record 0x23
        mov byte [fcb + 33], 0
        record 0x14
        show buffer, 16
        handle 0x2400, 0, fcb
        call show_position
        record 0x21
        show buffer, 16
        record 0x27, 5
        show buffer + 16, 16
        record 0x27, 1
        record 0x27, 0
        record 0x14
        mov byte [fcb + 32], 2
        record 0x14
        control 0x10
        name "BIG     BIN"
        record 0x0F
        mov word [fcb + 33], 513
        mov byte [fcb + 36], 1
        record 0x27, 3
        show buffer + 380, 4
        mov word [fcb + 14], 1
        record 0x23
        mov word [fcb + 33], 0x1000
        record 0x27, 200
        show buffer + 196, 4
        mov word [fcb + 14], 0x20
        mov word [fcb + 33], 0
        mov byte [fcb + 35], 0
        handle 0x1A00, 0, 0xFFD0
        record 0x27, 2
        handle 0x1A00, 0, 0xFFF0
        control 0x21
        handle 0x1A00
        name "TEXT    TXT"
        mov byte [fcb], 17
        control 0x0F

; The drive and the system
        count 0x0E00, 0, 0
        count 0x1900
        count 0x3600, 0, 17
        handle 0x3600, 0, 0
        call show_cx
        count 0x1C00, 0, 17
        handle 0x2E01, 0, 0
        count 0x5400
        handle 0x3700
        call show_dx
        handle 0x3800
        show buffer, 8
        count 0x3000
        count 0x5955

; Memory
        mov bx, 1
        handle 0x4800
        mov bx, PARAGRAPHS
        handle 0x4A00
        mov bx, 0x20
        handle 0x4800
        mov [first], ax
        mov bx, 0x30
        handle 0x4800
        mov [second], ax
        call blocks
        mov es, [first]
        handle 0x4900
        mov es, [first]
        mov bx, 0x10
        handle 0x4800
        call blocks
        mov es, [first]
        mov bx, 0x21
        handle 0x4A00
        xchg ax, bx
        call show_ax
        call blocks
        mov es, [second]
        handle 0x4900
        mov es, [first]
        handle 0x4900
        mov ax, cs
        add ax, 0x20
        mov es, ax
        handle 0x4900
        handle 0x4A00
        push cs
        pop es

; Other programs
        mov [parameters + 4], cs
        mov [parameters + 8], cs
        mov [parameters + 12], cs
        mov ax, cs
        add ax, environment_paragraph
        mov [parameters], ax
        open 0x3D00, "TEXT.TXT"
        load 0x4B00, "NONE.COM"
        load 0x4B02, "CHILD.COM"
        name "FIRST   FCB"
        load 0x4B00, "CHILD.COM"
        count 0x4D00
        mov bx, 5
        seek 1, 0
        call blocks
        load 0x4B00, "SUB\DEEP\MOVED.EXE"
        count 0x4D00
        mov ax, cs
        add ax, OVERLAY / 16
        mov [parameters], ax
        mov [parameters + 2], ax
        mov bx, PARAGRAPHS + 0x40
        handle 0x4A00
        load 0x4B03, "SUB\DEEP\MOVED.EXE"
        mov ax, [parameters]
        sub [OVERLAY + 0x12], ax        ; its two relocations
        sub [OVERLAY + 0x17], ax
        show OVERLAY, 28

        say "writes"
        open 0x3D02, "TEXT.TXT"
        handle 0x4000, 1
        handle 0x5701
        path 0x3C00, "NEW"
        path 0x3900, "NEW"
        path 0x3A00, "SUB"
        path 0x4100, "TEXT.TXT"
        path 0x4301, "TEXT.TXT"
        rename "TEXT.TXT", "NEW"
        name "TEXT    TXT"
        control 0x16
        control 0x13
        control 0x17
        control 0x15
        call new_line
        mov al, 0
        out 0xE8, al
        int 0x20

; DOS 2.10 keeps no register through this call, not even SS and SP.
load_program:
        pop si
        call title
        push si
        mov [stack], sp
        mov bx, parameters
        int 0x21
        mov bx, cs
        mov ds, bx
        mov es, bx
        mov ss, bx
        mov sp, [stack]
        jmp outcome

; Reads all of file BX, CX bytes at a time, and shows a sum that depends on their order.
sum_file:
        xor di, di
.piece: mov dx, buffer
        mov ah, 0x3F
        int 0x21
        test ax, ax
        jz .done
        push cx
        xchg ax, cx
        mov si, dx
.byte:  lodsb
        mov ah, 0
        rol di, 1
        add di, ax
        loop .byte
        pop cx
        jmp .piece
.done:  xchg ax, di
        jmp show_ax

; Shows the size of each block from its own on but the last, and whether it owns it.
blocks: mov dx, cs
        dec dx
.next:  mov es, dx
        cmp byte [es:0], 'M'
        jne .done
        mov ax, cs
        cmp ax, [es:1]
        mov ax, [es:3]
        pushf
        call show_ax
        stc
        adc dx, ax
        popf
        jne .next
        mov al, '*'
        call put
        jmp .next
.done:  push cs
        pop es
        ret

%include "dos_report.inc"

        align 16
environment_paragraph equ ($ - $$ + 0x100) / 16
        db "A=B", 0, 0
tail:   db 2, " x", 13
parameters:
        dw 0, tail, 0, fcb, 0, fcb, 0
stack:  dw 0
first:  dw 0
second: dw 0
extended:
        db 0xFF, 0, 0, 0, 0, 0, 0
fcb:    times 44 db 0
buffer:
