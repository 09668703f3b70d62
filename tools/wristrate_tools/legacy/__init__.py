"""Only for programs that were written against an earlier release."""
