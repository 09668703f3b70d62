"""The printed case, what it holds, and whether that fits."""
