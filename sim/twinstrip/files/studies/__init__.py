"""A scenario's ``[sweep]``, ``[design]`` and ``[fit]`` tables."""
