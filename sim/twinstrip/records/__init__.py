"""Record files to ground motion in SI. Nothing is guessed, and every change is noted."""
