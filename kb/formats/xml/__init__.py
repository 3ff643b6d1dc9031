"""TMX, TBX and XLIFF, and the care that XML needs."""
