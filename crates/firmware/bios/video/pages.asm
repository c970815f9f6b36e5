; Function 05h: the text page within the window, and the 16K pages of RAM behind it.

PAGES_READ              equ 0x80
PAGES_SET_CPU           equ 0x01
PAGES_SET_CRT           equ 0x02
PAGES_SET_BOTH          equ PAGES_READ | PAGES_SET_CPU | PAGES_SET_CRT

; AL below 80h: the text page to show.
video_select_page:
        cmp al, PAGES_READ
        jae pages_select_ram
        and ax, TEXT_PAGES - 1
        mov [ACTIVE_PAGE], al
        mov bh, al
        mul word [PAGE_LENGTH]
        mov [PAGE_OFFSET], ax
        shr ax, 1
        xchg ax, cx
        mov al, CRTC_START_ADDRESS
        call video_write_crtc_pair
        call cursor_of_page
        mov dx, [si]
        jmp cursor_show_and_return

; AL = 81h: CPU page BL. 82h: CRT page BH. 83h: both. Returns BH = CRT page, BL = CPU page,
; and AX = the caller's BX.
pages_select_ram:
        mov [bp + video_caller.ax], bx
        mov ah, al
        call video_await_retrace
        mov al, [PAGE_REGISTER_COPY]
        mov cl, 3
        cmp ah, PAGES_SET_BOTH
        ja .report
        test ah, PAGES_SET_CPU
        jz .crt
        shl bl, cl
        and bl, PAGE_CPU_FIELD
        and al, ~PAGE_CPU_FIELD
        or al, bl
.crt:   test ah, PAGES_SET_CRT
        jz .write
        and bh, PAGE_CRT_FIELD
        and al, ~PAGE_CRT_FIELD
        or al, bh
.write: test ah, PAGES_SET_CPU | PAGES_SET_CRT
        jz .report
        mov [PAGE_REGISTER_COPY], al
        mov dx, PAGE_REGISTER
        out dx, al
.report:
        mov ah, al
        and ax, PAGE_CRT_FIELD << 8 | PAGE_CPU_FIELD
        shr al, cl
        mov [bp + video_caller.bx], ax
        ret
