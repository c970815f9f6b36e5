10 REM A BASIC cartridge. It needs IBM's Cartridge BASIC in the other slot.
20 REM   pcjr cart build rings.bas -o rings.jrc
30 REM Add --protect to stop LIST from showing it.
40 KEY OFF:SCREEN 3:CLS:REM 160 by 200 dots in 16 colours
50 PRINT "Hello from BASIC!"
60 FOR C=1 TO 15
70 CIRCLE (80,110),C*2,C
80 NEXT C
90 SOUND ON:PLAY "O3 L8 CEG":REM SOUND ON selects the three-voice chip
100 IF INKEY$="" THEN 100
110 GOTO 40
