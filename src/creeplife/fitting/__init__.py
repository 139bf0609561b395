"""The statistics that the methods share: the fitting core, bounds, and solving a curve."""
