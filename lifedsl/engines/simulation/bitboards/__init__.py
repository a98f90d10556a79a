"""One start at a time, with a bit a cell. Nothing is built for a cell or a generation, so a history may be long."""
