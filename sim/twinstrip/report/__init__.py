"""An outcome to figures, tables and pages. No physics is computed here."""
