"""Speed and memory, on the emulated RP2040 and on the host."""
