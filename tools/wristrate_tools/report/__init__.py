"""One self-contained HTML page of trends and ECG strips. It has no script and loads nothing."""
