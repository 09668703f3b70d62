"""The boards' own parts in ngspice, between a wearer and the firmware."""
