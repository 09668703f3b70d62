"""Jobs that drive the firmware under either interpreter. They import nothing from the host."""
