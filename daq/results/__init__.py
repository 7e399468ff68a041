"""What the product says about runs, as typed records. Their docstrings are the fields' documentation.

Quantities are in SI units with angles in degrees, times are on the sample clock, and every `u95` is half the
width of a 95 % interval. Nothing here imports numpy, so a stored result is quick to read.
"""
