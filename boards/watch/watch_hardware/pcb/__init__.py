"""The two circuit boards: reading, checking and plotting their KiCad files."""
