"""Remaining life: the life fraction rule, relaxation, hold times and creep-fatigue."""
