"""The watch on an emulated RP2040 (rp2040py), running the stock MicroPython image."""
