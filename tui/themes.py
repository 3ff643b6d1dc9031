"""Ink on paper, and the reverse."""

from textual.theme import Theme

DARK = Theme(
    name="calque-dark",
    primary="#6aa6e8",
    secondary="#8b95a7",
    accent="#f2a65a",
    success="#7fc8a0",
    warning="#e8c766",
    error="#f07a7a",
    foreground="#dde2ea",
    background="#14181f",
    surface="#1b212b",
    panel="#252d3a",
    variables={"footer-background": "#252d3a", "foreground-muted": "#929cad"},
)
LIGHT = Theme(
    name="calque-light",
    primary="#1f62b0",
    secondary="#667085",
    accent="#c2570c",
    success="#1c8050",
    warning="#b07d00",
    error="#c62f2f",
    foreground="#20252d",
    background="#fbfaf6",
    surface="#f3f1ea",
    panel="#e6e3d9",
    dark=False,
    variables={"footer-background": "#e6e3d9", "foreground-muted": "#626a77"},
)
