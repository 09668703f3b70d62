"""The tools' rows of the table in `wristrate.legacy.names`, without their package's name."""

from wristrate.legacy import importer, names

OldName = importer.OldName
MOVED = {
    old.partition(".")[2]: new.partition(".")[2]
    for old, new in names.MOVED.items()
    if old.startswith(f"{__package__}.")
}
