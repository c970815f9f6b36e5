; Works for a while, the first time for long, and empties the queue before it asks for each key.

%include "guest.inc"

%include "echo.inc"

main:   SLEEP_TICKS 10 * 18
.next:  SLEEP_TICKS 6
        call flush_keys
        call echo_key
        jmp .next

        END_GUEST
