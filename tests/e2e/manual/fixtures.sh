# The files that the manual's commands take for the reader's own. None needs NASM to make.

mkdir -p tests/guests carts disks games
cp -R "$REPOSITORY/samples" .
cp "$REPOSITORY/tests/guests/speeds.jrc" tests/guests

# Programs. game.com prints "!" and waits for a key; SORT.EXE only returns.
printf '10 PRINT "Hello"\n' | tee game.bas quiz.bas log.bas filter.bas > games/hello.bas
printf '10 LPRINT "Hello"\n' > REPORT.BAS
pcjr basic tokenize game.bas -o DONKEY.BAS
printf '\xB8\x21\x0E\xCD\x10\xB4\x00\xCD\x16\xEB\xF5' > game.com
printf '\xC3' > SORT.EXE
printf 'Ada\nTHE END\n' | tee readme.txt notes.txt names.txt in.bin > LONG.TXT

# Cartridges.
pcjr cart new .
cp hello.asm game.asm
printf 'org 100h\nbeep: retf\nwide: retf\n' > tools.asm
cp samples/starters/hello.jrc game.jrc
cp game.jrc hello.jrc
cp game.jrc carts
echo 'wait "Hello"' > game.script
printf 'r\nq\n' > commands.txt

# Diskettes. The built-in DOS stands in for one on dos.img. Files are known by content, not by name.
pcjr disk create dos.img LONG.TXT
cp dos.img data.img
pcjr disk create disk1.img --boot-program game.com
cp disk1.img disk2.img
cp disk1.img disk2.img disks
pcjr disk convert disk1.img -o disk.imd
mv disk.imd game.td0

# Pictures and dumps.
pcjr run samples/demo.jrc --headless --seconds 3 --native --screenshot title.png
cp title.png photo.jpg
pcjr screen encode title.png --mode 4 --dither none --palette default --bsave -o TITLE.PIC
cp TITLE.PIC title.bin
pcjr run game.jrc --headless --wait Hello --dump-screen MENU.BSV

# A game's assets.
cp samples/starters/assets/fish.png hero.png
cp samples/starters/assets/sea.png level.png
cp samples/starters/assets/tune.vgm .

# Tapes.
pcjr tape encode game.bas --rate 11025 -o game.wav
for copy in side-a.wav take1.wav take2.flac; do cp game.wav $copy; done
