"""Reproduces the papers behind Rankine from the shipped cases. Start at __main__.py."""
