"""The kinds of ``[excitation]`` that subjects share."""
