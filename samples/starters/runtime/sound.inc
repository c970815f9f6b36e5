; Music, and sound effects over it, as `pcjr asset music` makes both.
;
; The frame timer plays them, so they keep time however slow the game is. The routines here only
; leave it a request, which it takes up at the next frame: CLI cannot keep it out, since the BIOS
; allows interrupts again within the keyboard's NMI.

%ifdef used.music_play
  %define HAS_SOUND
%elifdef used.music_stop
  %define HAS_SOUND
%elifdef used.effect_play
  %define HAS_SOUND
%endif

%ifdef HAS_SOUND
; The first byte of each record of a tune.
RECORD_END      equ 00h
RECORD_LOOP     equ 20h                 ; then the offset to go on from
RECORD_WRITES   equ 1Fh                 ; below 80h: so many bytes for the chip, then 0 to 3 frames
RECORD_REPLAY   equ 0C0h                ; from 80h: 1 to 64 frames; from here: 1 to 64 records,
RECORD_COUNT    equ 3Fh                 ; then the offset at which they are
STOP_REQUEST    equ 1                   ; no tune has this address

struc track
.request:       resw 1
.start:         resw 1                  ; 0 while it is silent
.next:          resw 1
.resume:        resw 1                  ; where it goes on after a replay
.replays:       resb 1                  ; the records of that which are left
.frames:        resb 1                  ; until the next record
endstruc

; The chip's eight registers are 16 bytes apart here, so that bits 4 to 6 of a write find theirs.
struc register
.first:         resb 1                  ; the music's last write to it
.second:        resb 1                  ; and the high bits of a period
.owner:         resb 1                  ; 0 for the music, or EFFECT
                resb 13
endstruc
REGISTER_BITS   equ 70h
VOICE_STEP      equ 2 * register_size   ; a voice has a period and then a volume
NOISE           equ 3 * VOICE_STEP
SILENT          equ 0Fh
EFFECT          equ 1

  %ifdef used.music_stop
; music_stop: silences the music. It changes only SI.
music_stop:
        mov si, STOP_REQUEST
  %endif
; music_play: starts the tune at SI, in place of any other. It changes no register.
; The word at music_track + track.start is 0 once a tune has ended.
music_play:
        mov [music_track + track.request], si
        ret

  %ifdef used.effect_play
; effect_play: starts the tune at SI as an effect, in place of any other. It takes the voices that
; it uses, and the music has them back at its end. It changes no register.
effect_play:
        mov [effect_track + track.request], si
        ret
  %endif

sound_start:
        mov bx, NOISE
.voice: mov al, SOUND_PERIOD
        or al, bl
        mov [sound_registers + bx + register.first], al
        or al, SOUND_VOLUME | SILENT
        mov [sound_registers + bx + register_size + register.first], al
        sub bx, VOICE_STEP
        jnc .voice
        mov ax, CLOCK_SOUND_SOURCE << 8 | SOURCE_SOUND_CHIP
        int INT_CLOCK
        ret

; Plays one frame. It changes AX, BX, CX, SI and DI.
sound_frame:
  %ifdef used.effect_play
        mov di, effect_track
        call track_frame
  %endif
        mov di, music_track

; Plays one frame of the track at DI.
track_frame:
        xor si, si
        xchg si, [di + track.request]
        test si, si
        jnz .begin
        cmp [di + track.start], si
        je .done
        dec byte [di + track.frames]
        jz .due
.done:  ret

.begin: call .end
        cmp si, STOP_REQUEST
        je .done
        mov [di + track.start], si
        mov byte [di + track.replays], 0
        lodsb                           ; a bit for each voice that it uses
  %ifdef used.effect_play
        cmp di, music_track
        je .record
        call effect_take_voices
  %endif
        jmp .record

.due:   mov si, [di + track.next]
.record:
        lodsb
        test al, al
        js .rest_or_replay
        mov cl, al
        and cx, RECORD_WRITES
        jz .loop_or_end
        rol al, 1
        rol al, 1
        rol al, 1
        and al, 3
        mov ah, al
        mov bh, 0
  %ifdef used.effect_play
        cmp di, music_track
        jne .effect_write
  %endif
.write: lodsb
        test al, al
        jns .second_byte
        mov bl, al
        and bl, REGISTER_BITS
        mov [sound_registers + bx + register.first], al
.send:
  %ifdef used.effect_play
        cmp [sound_registers + bx + register.owner], bh
        jne .sent
  %endif
        out PORT_SOUND, al
.sent:  loop .write

; A record has been played, and AH frames follow it.
.played:
        cmp byte [di + track.replays], 0
        je .wait
        dec byte [di + track.replays]
        jnz .wait
        mov si, [di + track.resume]
.wait:  test ah, ah
        jz .record
        mov [di + track.frames], ah
        mov [di + track.next], si
        ret

.second_byte:
        mov [sound_registers + bx + register.second], al
        jmp .send

  %ifdef used.effect_play
.effect_write:
        lodsb
        test al, al
        jns .effect_send
        mov bl, al
        and bl, REGISTER_BITS
.effect_send:
        cmp [sound_registers + bx + register.owner], bh
        je .effect_sent
        out PORT_SOUND, al
.effect_sent:
        loop .effect_write
        jmp .played
  %endif

.rest_or_replay:
        mov ah, al
        and ah, RECORD_COUNT
        inc ah
        cmp al, RECORD_REPLAY
        jb .played
        mov [di + track.replays], ah
        lea ax, [si + 2]
        mov [di + track.resume], ax
.jump:  mov si, [si]
        add si, [di + track.start]
        jmp .record

.loop_or_end:
        cmp al, RECORD_LOOP
        je .jump

; Stops the track. It keeps SI.
.end:   mov word [di + track.start], 0
        mov bx, NOISE
  %ifdef used.effect_play
        cmp di, music_track
        jne effect_return_voices
  %endif
.silence:
        mov al, [sound_registers + bx + register_size + register.first]
        mov ah, al
        or al, SILENT
        cmp al, ah
        je .silenced
        mov [sound_registers + bx + register_size + register.first], al
        cmp [sound_registers + bx + register.owner], bh
        jne .silenced
        out PORT_SOUND, al
.silenced:
        sub bx, VOICE_STEP
        jnc .silence
        ret

  %ifdef used.effect_play
; Gives the effect the voices whose bits are set in AL.
effect_take_voices:
        mov bx, sound_registers
.voice: shr al, 1
        jnc .next
        mov byte [bx + register.owner], EFFECT
        mov byte [bx + register_size + register.owner], EFFECT
.next:  add bx, VOICE_STEP
        test al, al
        jnz .voice
        ret

; Sets the effect's voices, from BX down, as the music would have them by now.
effect_return_voices:
        cmp [sound_registers + bx + register.owner], bh
        je .next
        mov [sound_registers + bx + register.owner], bh
        mov [sound_registers + bx + register_size + register.owner], bh
        mov ax, [sound_registers + bx + register.first]
        out PORT_SOUND, al
        cmp bl, NOISE
        je .volume
        mov al, ah
        out PORT_SOUND, al
.volume:
        mov al, [sound_registers + bx + register_size + register.first]
        out PORT_SOUND, al
.next:  sub bx, VOICE_STEP
        jnc effect_return_voices
        ret
  %endif

        section .bss
music_track:            resb track_size
effect_track:           resb track_size
sound_registers:        resb 8 * register_size
        section .text
%endif
