"""ECG signals in memory: real, made up, and as an analog circuit passes them on."""
