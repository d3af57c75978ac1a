"""Balls and the exact constants."""

from histories.table import ring

from relaxed import Balls
from relaxed.rings.constants import CONSTANTS

ring(Balls(300), "Balls", length=40)
ring(CONSTANTS, length=10)
