"""Model and scenario files to validated objects in SI."""
