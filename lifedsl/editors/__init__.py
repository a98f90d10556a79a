"""Support for editors and documentation tools."""
