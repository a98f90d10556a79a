"""The checked problem: what a spec means. The front end fills it, and everything behind that reads it."""
