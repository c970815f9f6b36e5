; The front end of a self-booting diskette whose program has no room for a drive.

%include "from_boot_sector.inc"
%include "no_drive.inc"

        END_OF_LOADER
