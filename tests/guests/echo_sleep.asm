; Ignores the keyboard for long enough to let its queue overflow, then prints each key.

%include "guest.inc"

%include "echo.inc"

main:   SLEEP_TICKS 15 * 18
.next:  call echo_key
        jmp .next

        END_GUEST
