"""Work that is more than one run: sweep, design, fit and restore."""
