"""What all figures share: their style, a posterior's curve, and how they are saved.

Nothing here loads matplotlib until a figure is drawn.
"""
