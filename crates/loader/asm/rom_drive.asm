; The front end for a cartridge that starts by itself and holds files.

%include "from_rom.inc"
%include "drive/drive.inc"
%include "drive/rom.inc"

        END_OF_LOADER
