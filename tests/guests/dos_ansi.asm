; Writes ANSI.SYS's sequences. After each it prints on the debug port the columns and mode, the cursor, the
; two cells before it and the one under it, and any keys that have become ready.
        cpu 8086
        org 100h

%define CSI 27, '['
%macro case 1+
        call try
        db %1, '$'
%endmacro

        case CSI, '2J', CSI, '2;2H'
        case CSI, '5;10H'
        case CSI, 'H', CSI, '2B'
        case CSI, '7H'
        case CSI, ';7f'
        case CSI, '0;0H', CSI, '2B'
        case CSI, '5;5H', CSI, '26;10H'
        case CSI, '5;5H', CSI, '25;90H'
        case CSI, '5;5H', CSI, '99;99H'
        case CSI, '5;5H', CSI, '10;300H'
        case CSI, '5;5H', CSI, 'A'
        case CSI, '0B'
        case CSI, '9A'
        case CSI, '99B'
        case CSI, '99C'
        case CSI, '3D'
        case CSI, '99D'
        case CSI, '5;5H', CSI, 's', CSI, '9;9H', CSI, 'u'
        case CSI, '1;31;44mx'
        case CSI, '32mx'
        case CSI, '0mx'
        case CSI, '4mx'
        case CSI, '0;5mx'
        case CSI, '0;7mx'
        case CSI, '0;1;31;44;7mx'
        case CSI, '0;1;31;44;8mx'
        case CSI, '0;1;31;44;4mx'
        case CSI, '0;1;31;44m', CSI, 'mx'
        case CSI, '0;1;31;44;2;39mx'
        case CSI, '0;31;;44mx'
        case CSI, '0;44m', CSI, '5;5H', CSI, 'K', CSI, 'C'
        case CSI, '0;45m', CSI, '5;5H', CSI, 'k', CSI, 'C'
        case CSI, '0;46m', CSI, '5;5H', CSI, '1K', CSI, 'C'
        case CSI, '0;42m', CSI, '5;5H', CSI, 'J', CSI, 'C', CSI, '2B'
        case CSI, '0;43m', CSI, '5;5H', CSI, '1J', CSI, 'C', CSI, '2B'
        case CSI, '0;41m', CSI, '25;1H', 10, CSI, 'C'
        case CSI, '0m', CSI, '5;5H', 27, 'x'
        case CSI, '5;5H', 27, 27, '[3Cy'
        case CSI, '5;5H', CSI, '3zy'
        case CSI, '5;5H', CSI, '3 Cy'
        case CSI, '5;5H', CSI, '?3Cy'
        case CSI, '5;5H', CSI, '3', 13, 'Cy'
        case CSI, '5;5H', CSI, '3', 27, '[Cy'
        case CSI, '5;79Habc'
        case CSI, '5;5Ha', 8
        case CSI, '5;5Ha', 0
        case CSI, '=1h', CSI, '2B'
        case CSI, '=2l', CSI, '2B'
        case CSI, '=h', CSI, '2B'
        case CSI, '3h', CSI, '2B'
        case CSI, '5;10H', CSI, '6n'
        case CSI, '15;1H', CSI, 'n'
        case CSI, '15;1H', CSI, '1;1R'
        mov al, 0
        out 0E8h, al

try:    pop dx
        mov si, dx
.text:  lodsb
        cmp al, '$'
        je .write
        call letter
        jmp .text
.write: push si
        mov ah, 9
        int 21h
        mov ah, 0Fh
        int 10h
        call hex
        mov ah, 3
        int 10h
        mov ax, dx
        call hex
        mov al, 80
        mul dh
        mov dh, 0
        add ax, dx
        add ax, ax
        xchg ax, si
        mov ax, 0B800h
        mov es, ax
%assign cell -4
%rep 3
        mov ax, [es:si + cell]
        call hex
%assign cell cell + 2
%endrep
.key:   mov ah, 6
        mov dl, 0FFh
        int 21h
        jz .done
        call letter
        jmp .key
.done:  mov al, 10
        out 0E9h, al
        ret

letter: cmp al, ' '
        jae .show
        mov al, '^'
.show:  out 0E9h, al
        ret

hex:    xchg ax, di
        mov al, ' '
        out 0E9h, al
        mov cx, 4
.digit: times 4 rol di, 1
        mov ax, di
        and al, 15
        cmp al, 10
        sbb al, 69h
        das
        out 0E9h, al
        loop .digit
        ret
