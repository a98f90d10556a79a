"""Steps of the rule and gates, as arrays through which kernels follow what a cell forces. Two engines build on it."""
