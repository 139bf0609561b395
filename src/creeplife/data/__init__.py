"""Tables in: encodings, headers, units, rupture tests, tensile tests and histories."""
