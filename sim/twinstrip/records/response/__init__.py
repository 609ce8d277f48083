"""A sensor's response: found in metadata, judged for its flat band, and removed from counts.

``find_response`` needs no record, so it also serves whoever wants only the poles and zeros.
"""
