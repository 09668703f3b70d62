"""The table of moved modules, without their package's name."""

from wristrate_tools.legacy import importer, names

OldName = importer.OldToolName
MOVED = {old.partition(".")[2]: new.partition(".")[2] for old, new in names.MOVED.items()}
