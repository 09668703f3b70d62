"""Which of the seven segments each character lights. Bit 0 is a, bit 6 is g."""

from wristrate.compat import const

#   aaa
#  f   b
#   ggg
#  e   c
#   ddd
_A = const(1)
_B = const(2)
_C = const(4)
_D = const(8)
_E = const(16)
_F = const(32)
_G = const(64)

# No two are alike, so that lit segments read back as one text. Bytes in place of str save 0.4
# million cycles of the start-up, as MicroPython searches all of its names for each new str.
GLYPHS = {
    ord(b" "): 0,
    ord(b"0"): _A | _B | _C | _D | _E | _F,
    ord(b"1"): _B | _C,
    ord(b"2"): _A | _B | _D | _E | _G,
    ord(b"3"): _A | _B | _C | _D | _G,
    ord(b"4"): _B | _C | _F | _G,
    ord(b"5"): _A | _C | _D | _F | _G,
    ord(b"6"): _A | _C | _D | _E | _F | _G,
    ord(b"7"): _A | _B | _C,
    ord(b"8"): _A | _B | _C | _D | _E | _F | _G,
    ord(b"9"): _A | _B | _C | _D | _F | _G,
    ord(b"-"): _G,
    # One, two and three bars.
    ord(b"_"): _D,
    ord(b"="): _D | _G,
    ord(b"#"): _A | _D | _G,
    ord(b"A"): _A | _B | _C | _E | _F | _G,
    ord(b"E"): _A | _D | _E | _F | _G,
    ord(b"F"): _A | _E | _F | _G,
    ord(b"G"): _A | _C | _D | _E | _F,
    ord(b"H"): _B | _C | _E | _F | _G,
    ord(b"L"): _D | _E | _F,
    ord(b"P"): _A | _B | _E | _F | _G,
    ord(b"U"): _B | _C | _D | _E | _F,
    ord(b"b"): _C | _D | _E | _F | _G,
    ord(b"c"): _D | _E | _G,
    ord(b"d"): _B | _C | _D | _E | _G,
    ord(b"h"): _C | _E | _F | _G,
    ord(b"i"): _C,
    ord(b"n"): _C | _E | _G,
    ord(b"o"): _C | _D | _E | _G,
    ord(b"r"): _E | _G,
    ord(b"t"): _D | _E | _F | _G,
    ord(b"u"): _C | _D | _E,
}
