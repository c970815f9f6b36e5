; Random numbers: a 16-bit xorshift generator with the shifts 7, 9 and 8, whose period is 65,535.
; It gives the same numbers after every start until it is seeded.

%ifdef used.random_seed
        uses random
; random_seed: starts the numbers from AX. frame_count at the player's first key is a good seed.
random_seed:
        mov [random_state], ax
        ret
%endif

%ifdef used.random_below
; random_below: gives AX = a number from 0 to AX - 1. It changes only DX besides.
random_below:
        push ax
        call random
        pop dx
        mul dx
        xchg ax, dx
        ret
%endif

%ifdef used.random
; random: gives AX = a number from 1 to 65,535. It changes only DX besides.
random: mov ax, [random_state]
        cmp ax, 1                       ; 0 would lead to itself, so counts as 1
        adc ax, 0
        mov dx, ax                      ; x ^= x << 7
        shr dx, 1
        mov dh, dl
        mov dl, 0
        rcr dl, 1
        xor ax, dx
        mov dl, ah                      ; x ^= x >> 9
        shr dl, 1
        xor al, dl
        xor ah, al                      ; x ^= x << 8
        mov [random_state], ax
        ret

        section .bss
random_state:   resw 1
        section .text
%endif
