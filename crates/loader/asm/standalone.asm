; The front end for a cartridge that starts by itself, with no DOS and no files.

%include "from_rom.inc"
%include "no_drive.inc"

        END_OF_LOADER
