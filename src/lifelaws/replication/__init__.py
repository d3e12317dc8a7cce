"""Rebuild and audit published papers. All that is particular to one lies in its folder under papers/."""
