"""The watch in a browser: the real firmware on the simulated board, behind a loopback server."""
