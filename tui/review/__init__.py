"""`calque review`: the Review screen, beside all the others."""
