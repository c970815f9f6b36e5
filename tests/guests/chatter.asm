; Prints for ever.

%include "guest.inc"

main:   PRINT "and so on", 10
        jmp main

        END_GUEST
