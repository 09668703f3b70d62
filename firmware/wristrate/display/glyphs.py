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

# No two are alike, so that lit segments read back as one text. Bytes in place of str would stay
# in MicroPython's heap, and take 1 KB of it.
GLYPHS = {
    ord(" "): 0,
    ord("0"): _A | _B | _C | _D | _E | _F,
    ord("1"): _B | _C,
    ord("2"): _A | _B | _D | _E | _G,
    ord("3"): _A | _B | _C | _D | _G,
    ord("4"): _B | _C | _F | _G,
    ord("5"): _A | _C | _D | _F | _G,
    ord("6"): _A | _C | _D | _E | _F | _G,
    ord("7"): _A | _B | _C,
    ord("8"): _A | _B | _C | _D | _E | _F | _G,
    ord("9"): _A | _B | _C | _D | _F | _G,
    ord("-"): _G,
    # One, two and three bars.
    ord("_"): _D,
    ord("="): _D | _G,
    ord("#"): _A | _D | _G,
    ord("A"): _A | _B | _C | _E | _F | _G,
    ord("E"): _A | _D | _E | _F | _G,
    ord("F"): _A | _E | _F | _G,
    ord("G"): _A | _C | _D | _E | _F,
    ord("H"): _B | _C | _E | _F | _G,
    ord("L"): _D | _E | _F,
    ord("P"): _A | _B | _E | _F | _G,
    ord("U"): _B | _C | _D | _E | _F,
    ord("b"): _C | _D | _E | _F | _G,
    ord("c"): _D | _E | _G,
    ord("d"): _B | _C | _D | _E | _G,
    ord("h"): _C | _E | _F | _G,
    ord("i"): _C,
    ord("n"): _C | _E | _G,
    ord("o"): _C | _D | _E | _G,
    ord("r"): _E | _G,
    ord("t"): _D | _E | _F | _G,
    ord("u"): _C | _D | _E,
}
