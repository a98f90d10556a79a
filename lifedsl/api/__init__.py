"""What the top of the package offers to programs, and the command line is built on."""
