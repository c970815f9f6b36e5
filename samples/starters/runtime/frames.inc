; The frame timer: an interrupt as the beam leaves the picture, 59.92 times a second.
;
; It comes from timer 0, which has the same crystal as the display and so stays in step. The
; retrace itself lasts 1 ms, and would be missed whenever the keyboard's NMI covered it.

LINE_COUNTS     equ 76                  ; of the timer
FRAME_COUNTS    equ 262 * LINE_COUNTS
RETRACE_LINE    equ 224
TIMER_0_RATE    equ 34h                 ; count down by ones, set as two bytes
TIMER_0_LATCH   equ 00h
INT_TIMER       equ 08h

%ifdef used.frame_wait
  %define HAS_FRAMES
; frame_wait: returns when the beam next leaves the picture. It changes only AX.
frame_wait:
        mov ax, [frame_count]
.wait:  cli
        cmp ax, [frame_count]
        jne .done
        sti                             ; no interrupt is taken between this and HLT
        hlt
        jmp .wait
.done:  sti
        mov ax, [frame_count]
        mov [frame_awaited], ax
        ret
%elifdef used.page_flip
  %define HAS_FRAMES
%elifdef HAS_SOUND
  %define HAS_FRAMES
%endif

%ifdef HAS_FRAMES
frames_start:
        xor ax, ax
        mov es, ax
        mov ax, [es:INT_TIMER * 4]
        mov [bios_tick], ax
        mov ax, [es:INT_TIMER * 4 + 2]
        mov [bios_tick + 2], ax
        in al, PORT_PIC_MASK
        or al, 1
        out PORT_PIC_MASK, al
        SET_VECTOR INT_TIMER, frames_interrupt
.align: call retrace_wait
        mov al, TIMER_0_RATE
        out PORT_TIMER_CONTROL, al
        mov ax, FRAME_COUNTS - (RETRACE_LINE - SCREEN_HEIGHT) * LINE_COUNTS
        call .set_count
        mov ax, FRAME_COUNTS            ; the timer takes this up when the first count runs out
        call .set_count
        in al, dx
        test al, GATE_ARRAY_RETRACE
        jz .align                       ; a key came between
        in al, PORT_PIC_MASK
        and al, ~1
        out PORT_PIC_MASK, al
        ret
.set_count:
        out PORT_TIMER_0, al
        mov al, ah
        out PORT_TIMER_0, al
        ret

frames_interrupt:
        push ax
        push bx
        push ds
        LOAD_VARIABLES_SEGMENT
  %ifdef used.page_flip
        xchg bl, [pages_due]
        test bl, bl
        jz .flipped
        xchg ax, bx
        mov bx, dx
        mov dx, PORT_PAGES
        out dx, al
        mov dx, bx
.flipped:
  %endif
        inc word [frame_count]
  %ifdef HAS_SOUND
        push cx
        push si
        push di
        cld
        call sound_frame
        pop di
        pop si
        pop cx
  %endif
; The BIOS still gets its 18.2 ticks a second, by which it also stops the diskette's motor.
        add word [bios_tick_phase], FRAME_COUNTS
        jc .bios_tick
        mov al, PIC_END_OF_INTERRUPT
        out PORT_PIC_COMMAND, al
.done:  pop ds
        pop bx
        pop ax
        iret
.bios_tick:
        pushf
        call far [bios_tick]
        jmp .done

        section .bss
frame_count:            resw 1          ; goes up by 1 each frame
frame_awaited:          resw 1          ; what it was when a wait last ended
bios_tick:              resd 1
bios_tick_phase:        resw 1
        section .text
%endif

%ifdef used.retrace_wait
; retrace_wait: returns when the next vertical retrace begins, by watching for it. It needs no
; timer, but a key can make it miss one. It changes only AL and DX.
retrace_wait:
        mov dx, PORT_GATE_ARRAY
.during:
        in al, dx
        test al, GATE_ARRAY_RETRACE
        jnz .during
.before:
        in al, dx
        test al, GATE_ARRAY_RETRACE
        jz .before
        ret
%endif
