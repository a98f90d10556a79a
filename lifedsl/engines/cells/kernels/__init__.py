"""The compiled inner loops of the cell engine."""
