"""Other tools' searches, restated as specs: Knuth's generators and Logic Life Search grids."""
