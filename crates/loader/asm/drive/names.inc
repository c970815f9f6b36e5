; Names and paths.

; Why `follow_path` fails.
MISSING_PATH    equ 0
BAD_PATH        equ 1
BAD_DRIVE       equ 2

        service 0x29, parse_name

separators:
        db ":;,=+"
.blanks:
        db TAB, " "
.end:
other_delimiters:
        db '."/\[]<>|'
.end:

to_upper_case:
        cmp al, 'a'
        jb .done
        cmp al, 'z'
        ja .done
        sub al, 'a' - 'A'
.done:  ret

; The zero flag is set if AL is among the CX characters at CS:BX. BX and CX are lost.
is_among:
        cmp al, [cs:bx]
        je .done
        inc bx
        loop is_among
        inc cx
.done:  ret

; Fills CX bytes at ES:DI from the text at DS:SI, which it leaves at the next delimiter.
; DL is 0 if a space is one. A wildcard sets DH to 1. AX and BX are lost.
fill_field:
        lodsb
        cmp al, ' '
        jb .end
        ja .visible
        test dl, dl
        jnz .keep
.visible:
        push cx
        mov bx, separators
        mov cx, other_delimiters.end - separators
        call is_among
        pop cx
        je .end
.keep:  jcxz fill_field
        call to_upper_case
        cmp al, '*'
        jne .one
        mov al, '?'
        rep stosb
        jmp .stored
.one:   stosb
        dec cx
.stored:
        cmp al, '?'
        jne fill_field
        mov dh, 1
        jmp fill_field
.end:   dec si
        mov al, ' '
        rep stosb
        ret

; Moves SI past any of the CX characters at CS:BX. The zero flag is set if it did.
skip_one:
        lodsb
        call is_among
        je .done
        dec si
        or al, 1
.done:  ret

skip_blanks:
        mov bx, separators.blanks
        mov cx, separators.end - separators.blanks
        call skip_one
        je skip_blanks
        ret

; If the text at DS:SI begins with a drive, moves past it and gives AL = its number from 1, with the zero flag.
take_drive:
        cmp byte [si], ' '
        ja .letter
        or al, 1
        ret
.letter:
        cmp byte [si + 1], ':'
        jne .done
        lodsw
        call to_upper_case
        sub al, 'A' - 1
        cmp al, al
.done:  ret

; Bit 0 of the caller's AL skips a separator, and bits 1 to 3 keep the drive, name and extension if none is given.
parse_name:
        mov ds, [bp + caller.ds]
        mov si, [bp + caller.si]
        mov es, [bp + caller.es]
        mov di, [bp + caller.di]
        xor dx, dx
        call skip_blanks
        test byte [bp + caller.ax], 1
        jz .drive
        mov bx, separators
        mov cx, separators.end - separators
        call skip_one
        call skip_blanks
.drive: test byte [bp + caller.ax], 2
        jnz .kept
        mov [es:di], dl
.kept:  xor ax, ax
        call take_drive
        mov ah, 0
        jne .name
        mov [es:di], al
        dec ax
        cmp al, DRIVE_LETTERS
        sbb ah, ah
        not ah                          ; FF for a drive that there is not
.name:  push ax
        inc di
        test byte [bp + caller.ax], 4
        jz .stem
        push si
        xor cx, cx
        call fill_field
        pop ax
        xchg ax, si
        cmp ax, si
        jne .stem
        add di, 8
        jmp .dot
.stem:  mov cx, 8
        call fill_field
.dot:   mov cx, 3
        cmp byte [si], '.'
        jne .none
        inc si
        jmp .extension
.none:  test byte [bp + caller.ax], 8
        jz .extension
        add di, cx
        xor cx, cx
.extension:
        call fill_field
        xor ax, ax
        stosw
        stosw
        mov [bp + caller.si], si
        pop ax
        mov al, ah
        or al, dh
        jmp give_al

; The zero flag is set if AL parts the names of a path.
is_slash:
        cmp al, '\'
        je .done
        cmp al, '/'
.done:  ret

; Takes the name at ES:SI for the one that is sought. AL = the character after it, which SI passes.
; DH is 1 if it has a wildcard.
take_name:
        push ds
        push es
        pop ds
        pop es
        mov di, sought + search.name
        mov dx, 1
        cmp byte [si], '.'
        jne .stem
        movsb
        mov cx, NAME_BYTES - 1
        cmp byte [si], '.'
        jne .pad
        movsb
        dec cx
.pad:   mov al, ' '
        rep stosb
        jmp .done
.stem:  mov cx, 8
        call fill_field
        cmp byte [si], '.'
        jne .extension
        inc si
.extension:
        mov cx, 3
        call fill_field
.done:  lodsb
        push ds
        push es
        pop ds
        pop es
        ret

; Gives the text at ES:DI, past any drive, in ES:SI, and begins the search in the current directory
; or, after a slash, the root. Carry is set if there is no such drive.
begin_path:
        call check_medium
        mov si, di
        push ds
        push es
        pop ds
        call take_drive
        pop ds
        jne .directory
        dec ax
        cmp al, DRIVE_LETTERS
        cmc
        jc .done
.directory:
        mov bx, [current]
        mov al, [es:si]
        call is_slash
        jne .begin
        inc si
        xor bx, bx
.begin: mov [sought + search.directory], bx
        clc
.done:  ret

; Prepares a search for the last name of the path at ES:DI, with DH = 1 if that has a wildcard.
; On failure, carry is set and AL says why.
follow_path:
        call begin_path
        mov al, BAD_DRIVE
        jc .done
.name:  call take_name
        mov word [sought + search.index], 0
        mov byte [sought + search.attributes], HIDDEN | SYSTEM | DIRECTORY
        cmp byte [sought + search.name], ' '
        je .bad
        test al, al
        jz .done
        call is_slash
        jne .missing
        test dh, dh
        jnz .bad
        call enter_directory
        jnc .name
.missing:
        mov al, MISSING_PATH
        stc
.done:  ret
.bad:   mov al, BAD_PATH
        stc
        ret

; The same for a path that must lead to one file, or else the service fails.
follow_path_or_fail:
        call follow_path
        jc .failed
        test dh, dh
        jnz reject_path
        ret
.failed:
        cmp al, MISSING_PATH
        je reject_file
reject_path:
        mov al, PATH_NOT_FOUND
        jmp abandon
reject_file:
        mov al, FILE_NOT_FOUND
        jmp abandon

; Writes the name that was found to ES:DI, as in NAME.EXT.
write_name:
        mov si, found + slot.name
        mov cx, 8
        call .field
        cmp byte [si], ' '
        je .done
        mov al, '.'
        stosb
        mov cl, 3
.field: lea bx, [si - 1]
        add bx, cx
        push bx
.trim:  cmp byte [bx], ' '
        jne .copy
        dec bx
        loop .trim
.copy:  rep movsb
        pop si
        inc si
.done:  ret
