"""Cutting a text into sentences, and writing translations out."""
