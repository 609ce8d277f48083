"""Equations of motion, as frozen dataclasses of SI floats that give python-control systems."""
