; Macros that make DOS's calls and print what comes of them. Their routines are in dos_report.inc.

; Starts a line.
%macro say 1
        call heading
        db %1, 0
%endmacro

; Makes a call on a path. Shows "ok" or the error; a new handle is closed again.
%macro path 2-3 0
        mov ax, %1
        mov cx, %3
        call on_path
        db %2, 0
%endmacro

%macro open 2-3 0
        mov ax, %1
        mov cx, %3
        call keep_open
        db %2, 0
%endmacro

%macro rename 2
        call on_paths
        db %1, 0, %2, 0
%endmacro

; Makes a call on the handle in BX. `handle` shows "ok" or the error, and `count` AX too.
%macro handle 1-3 0, buffer
        call on_handle
        dw %1, %2, %3
%endmacro

%macro count 1-3 0, buffer
        handle %1, %2, %3
        call show_ax
%endmacro

%macro seek 2
        count 0x4200 + %1, (%2 >> 16) & 0xFFFF, %2 & 0xFFFF
        call show_dx
%endmacro

%macro show 2
        call dump
        dw %1, %2
%endmacro

; Clears the FCB and names it.
%macro name 1-2 0
        call name_fcb
        db %2, %1
%endmacro

; Makes a call on the FCB, showing AL. `record` adds CX and the FCB's position and size.
%macro control 1-2 fcb
        call on_fcb
        dw %1 << 8, 0, %2
%endmacro

%macro record 1-2 0
        call on_fcb
        dw %1 << 8, %2, fcb
        call show_position
%endmacro

%macro parse 2
        mov ax, 0x2900 + %1
        call on_text
        db %2, 0
%endmacro

%macro find 2
        path 0x4E00, %1, %2
        call list
%endmacro

%macro where 0
        call show_directory
%endmacro
