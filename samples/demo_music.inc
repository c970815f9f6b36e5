; The demo's music: a player that is called once a tick, and the score.
;
; The SN76496 takes single bytes. 1vv0pppp sets the low four bits of voice v's period, and a
; following 00pppppp the high six; 1vv1aaaa sets its attenuation. Voice 3 is noise.

LATCH           equ 0x80
ATTENUATOR      equ 0x10
NEXT_VOICE      equ 0x20
LOUDEST         equ 2
SOFTEST         equ 7

start_music:
        mov al, LATCH | ATTENUATOR | 15
.mute:  out SOUND_CHIP, al
        add al, NEXT_VOICE
        jnc .mute
        mov ax, 0x8003                  ; connect the sound chip to the audio output
        int 0x1A
        mov si, .entries
        mov di, voices
.voice: cs lodsw
        mov [di + voice.next_note], ax
        mov byte [di + voice.ticks_left], 1
        add di, voice_size
        cmp di, voices + 3 * voice_size
        jb .voice
        ret
.entries:                               ; a canon: one tune, two bars apart, over a ground bass
        dw melody.second_phrase, melody, ground_bass

play_tick:
        mov di, voices
        mov bl, LATCH
.voice: dec byte [di + voice.ticks_left]
        jnz .fade
        call start_note
        jmp .level
.fade:  cmp byte [di + voice.attenuation], SOFTEST
        adc byte [di + voice.attenuation], 0
.level: mov al, [di + voice.attenuation]
        or al, bl
        or al, ATTENUATOR
        out SOUND_CHIP, al
        add bl, NEXT_VOICE
        add di, voice_size
        cmp di, voices + 3 * voice_size
        jb .voice
        ret

; Sounds the next note of the voice at DI, whose latch byte is BL.
start_note:
        mov si, [di + voice.next_note]
.fetch: cs lodsb
        mov [di + voice.ticks_left], al
        test al, al
        cs lodsw
        jnz .sound
        xchg ax, si                     ; a length of 0 is a jump
        jmp .fetch
.sound: mov [di + voice.next_note], si
        mov byte [di + voice.attenuation], LOUDEST
        mov dx, ax
        and al, 0x0F
        or al, bl
        out SOUND_CHIP, al
        xchg ax, dx
        mov cl, 4
        shr ax, cl
        out SOUND_CHIP, al
        ret

; Periods, from hundredths of a hertz. Ten bits reach down only to 110 Hz.
%define PERIOD(centihertz) ((357954500 / 16 / (centihertz) + 1) / 2)
%macro OCTAVE 1
C#%1    equ PERIOD(27718 * (1 << %1) / 16)
D%1     equ PERIOD(29366 * (1 << %1) / 16)
E%1     equ PERIOD(32963 * (1 << %1) / 16)
F#%1    equ PERIOD(36999 * (1 << %1) / 16)
G%1     equ PERIOD(39200 * (1 << %1) / 16)
A%1     equ PERIOD(44000 * (1 << %1) / 16)
B%1     equ PERIOD(49388 * (1 << %1) / 16)
%endmacro
        OCTAVE 2
        OCTAVE 3
        OCTAVE 4
        OCTAVE 5

%macro NOTES 2-*                        ; ticks each, then the pitches
%assign %%ticks %1
%rep %0 - 1
%rotate 1
        db %%ticks
        dw %1
%endrep
%endmacro

%macro FLOURISH 14                      ; long, short, short, twice; then eight short
        NOTES 4, %1
        NOTES 2, %2, %3
        NOTES 4, %4
        NOTES 2, %5, %6, %7, %8, %9, %10, %11, %12, %13, %14
%endmacro

ground_bass:
        NOTES 16, D3, A2, B2, F#3, G3, D3, G3, A2
        NOTES 0, ground_bass

melody: NOTES 16, F#5, E5, D5, C#5, B4, A4, B4, C#5
.second_phrase:
        NOTES 16, D5, C#5, B4, A4, G4, F#4, G4, E4
        NOTES 8, D4, F#4, A4, G4, F#4, D4, F#4, E4, D4, B3, D4, A4, G4, B4, A4, G4
        NOTES 8, F#4, D4, E4, C#5, D5, F#5, A5, A4, B4, G4, A4, F#4, D4, D5
        NOTES 12, D5
        NOTES 4, C#5
        NOTES 4, D5, C#5, D5, D4, C#4, A4, E4, F#4, D4, D5, C#5, B4, C#5, F#5, A5, B5
        NOTES 4, G5, F#5, E5, G5, F#5, E5, D5, C#5, B4, A4, G4, F#4, E4, G4, F#4, E4
        FLOURISH A5, F#5, G5, A5, F#5, G5, A5, A4, B4, C#5, D5, E5, F#5, G5
        FLOURISH F#5, D5, E5, F#5, F#4, G4, A4, B4, A4, G4, A4, F#4, G4, A4
        FLOURISH G4, B4, A4, G4, F#4, E4, F#4, E4, D4, E4, F#4, G4, A4, B4
        FLOURISH G4, B4, A4, B4, C#5, D5, A4, B4, C#5, D5, E5, F#5, G5, A5
        NOTES 0, melody
