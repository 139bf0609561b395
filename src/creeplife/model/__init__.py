"""What all models share: life, strength, range, warnings, save and load."""
