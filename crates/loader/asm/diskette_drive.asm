; The front end of a self-booting diskette, whose program can read its files.

%include "from_boot_sector.inc"
%include "drive/drive.inc"
%include "drive/diskette.inc"

        END_OF_LOADER
