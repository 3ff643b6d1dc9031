"""Drafts from a language model: what it is asked, how its answers are checked, and how they are explained."""
