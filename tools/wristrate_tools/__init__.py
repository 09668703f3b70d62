"""Host tools. MicroPython imports `portable` through this file, so it stays empty."""
