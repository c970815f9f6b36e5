; The runtime's routines and variables. Include this file last.
;
; Each file comes after all those that call it, so that it knows what is used.

        section .text

; An interrupt handler in ROM finds the variables' segment here, in 16 bytes of the BIOS's data
; that are set aside for programs.
SAVED_SEGMENT   equ 04F0h

%macro LOAD_VARIABLES_SEGMENT 0
        xor bx, bx
        mov ds, bx
        mov ds, [SAVED_SEGMENT]
%endmacro

; Points an interrupt's vector at a handler. ES must be 0, and interrupts off.
%macro SET_VECTOR 2
        mov word [es:%1 * 4], %2
        mov [es:%1 * 4 + 2], cs
%endmacro

%include "runtime/strips.inc"
%include "runtime/sprites.inc"
%include "runtime/tiles.inc"
%include "runtime/text.inc"
%include "runtime/video.inc"
%include "runtime/keys.inc"
%include "runtime/joystick.inc"
%include "runtime/sound.inc"
%include "runtime/frames.inc"
%include "runtime/random.inc"
%ifdef used.unpack
  %include "runtime/unpack.inc"
%endif
%include "runtime/start.inc"
