"""The one core under everything that moves. It knows no file, subject or verdict.

    M q̈ + (C + Ω G) q̇ + K q = B u + (contacts: friction, stops) + (shafts: unbalance, motor, drag)

``second_order`` is the linear part, ``system`` attaches the rest, and ``integration`` runs it.
"""
