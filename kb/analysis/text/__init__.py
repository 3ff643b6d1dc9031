"""Characters and tokens, in any language."""
