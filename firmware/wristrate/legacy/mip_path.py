"""What package-old-paths.json installs at each path that a module of the detector once had."""

from wristrate.legacy.names import forwarding_source

exec(forwarding_source(__name__))
