"""Acceptance plans: their design, their OC curves, and lot decisions."""
