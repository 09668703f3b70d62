"""The project's own file formats, which the readers and writers share."""
