; Searching directories, and the calls that take a path.

MOST_SLOTS      equ 0x10000 / slot_size ; which also ends a damaged directory that has a loop
DEEPEST         equ 32
DELETED         equ 0xE5
NOT_DELETED     equ 0x05                ; stands for a first character of E5h
FOUND_FIELDS    equ 21                  ; where they begin in a transfer area

        service 0x3B, change_directory
        service 0x43, get_attributes
        service 0x47, get_directory
        service 0x4E, find_first
        service 0x4F, find_next
        refusal 0x39, deny
        refusal 0x3A, deny
        refusal 0x41, deny_change
        refusal 0x56, deny_change

; Copies the search's next slot that is in use to `found`, or sets carry. Keeps all registers.
next_slot:
        push ax
        push bx
        push cx
        push dx
        push si
        push di
        push es
.next:  mov ax, [sought + search.index]
        cmp ax, MOST_SLOTS
        cmc
        jc .done
        mov dx, slot_size
        mul dx
        mov bx, [sought + search.directory]
        call locate
        jc .done
        mov al, [es:si]
        cmp al, 1
        jc .done
        inc word [sought + search.index]
        cmp al, DELETED
        je .next
        mov di, found
        mov cx, slot_size
        call copy_in
        cmp al, NOT_DELETED
        clc
        jne .done
        mov byte [found], DELETED
.done:  pop es
        pop di
        pop si
        pop dx
        pop cx
        pop bx
        pop ax
        ret

; The same for the next slot that the search asks for. AX and BX are lost.
next_match:
        call next_slot
        jc .done
        mov al, [sought + search.attributes]
        mov ah, [found + slot.attributes]
        cmp al, LABEL
        jne .kind
        test al, ah
        jz next_match
.kind:  not al
        and al, HIDDEN | SYSTEM | LABEL | DIRECTORY
        test al, ah
        jnz next_match
        mov bx, NAME_BYTES - 1
.letter:
        mov al, [sought + search.name + bx]
        cmp al, '?'
        je .same
        cmp al, [found + slot.name + bx]
        jne next_match
.same:  dec bx
        jns .letter
        clc
.done:  ret

; Moves the search into the directory that it names, or sets carry.
enter_directory:
        call next_match
        jc .done
        test byte [found + slot.attributes], DIRECTORY
        stc
        jz .done
        mov ax, [found + slot.cluster]
        mov [sought + search.directory], ax
        clc
.done:  ret

; Finds what is sought, or else the service fails.
find_slot:
        call next_match
        jnc .done
        jmp reject_file
.done:  ret

; The same for a file.
find_file:
        call find_slot
        test byte [found + slot.attributes], DIRECTORY
        jz .done
        jmp deny
.done:  ret

deny_change:
        call follow_path_or_fail
        call find_slot
        jmp deny

get_attributes:
        cmp al, 1
        je deny_change
        jb .get
        jmp reject_function
.get:   call follow_path_or_fail
        call find_slot
        mov al, [found + slot.attributes]
        mov ah, 0
        mov [bp + caller.cx], ax
        jmp succeed_with_ax

change_directory:
        call begin_path
        jc .failed
        cmp byte [es:si], 0
        jne .named
        cmp si, di
        je .failed
        mov al, [es:si - 1]
        call is_slash
        je .change
.named: call follow_path
        jc .failed
        test dh, dh
        jnz .failed
        call enter_directory
        jc .failed
.change:
        mov ax, [sought + search.directory]
        mov [current], ax
        jmp succeed
.failed:
        jmp reject_path

get_directory:
        mov al, INVALID_DRIVE
        cmp dl, DRIVE_LETTERS
        jbe .known
        jmp abandon
.known: mov di, [bp + caller.si]
        mov ax, [current]
        mov dl, DEEPEST
        call write_path
        cmp di, [bp + caller.si]
        je .end
        dec di
.end:   mov byte [es:di], 0
        jmp succeed

; Writes the path of directory AX to ES:DI, with a backslash after each of at most DL names.
write_path:
        test ax, ax
        jz .done
        dec dl
        js .done
        mov [sought + search.directory], ax
        mov word [sought + search.index], 1             ; its `..`
        call next_slot
        jc .done
        push ax
        mov ax, [found + slot.cluster]
        push ax
        call write_path
        pop word [sought + search.directory]
        pop ax
        mov word [sought + search.index], 0
.slot:  call next_slot
        jc .done
        cmp ax, [found + slot.cluster]
        jne .slot
        call write_name
        mov al, '\'
        stosb
.done:  ret

find_first:
        call follow_path
        jnc .search
        cmp al, BAD_PATH
        jne no_more_files
        jmp reject_file
.search:
        mov al, [bp + caller.cx]
        mov [sought + search.attributes], al
        jmp give_match

find_next:
        les si, [transfer_area]
        mov di, sought
        mov cx, search_size
        call copy_in
give_match:
        call next_match
        pushf
        les di, [transfer_area]
        mov si, sought
        mov cx, search_size
        rep movsb
        popf
        jc no_more_files
        add di, FOUND_FIELDS - search_size
        mov al, [found + slot.attributes]
        stosb
        mov si, found + slot.time
        movsw
        movsw
        lodsw                           ; the cluster is not told
        movsw
        movsw
        call write_name
        xor ax, ax
        stosb
        jmp succeed_with_ax
no_more_files:
        mov al, NO_MORE_FILES
        jmp abandon
