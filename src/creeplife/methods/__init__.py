"""One file per family of methods: its equation and its fit."""
