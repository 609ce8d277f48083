"""Time stepping. Nothing here knows an instrument."""
