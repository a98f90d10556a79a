"""A whole search: the plan, races, cubes, journals and verification. It names no engine."""
