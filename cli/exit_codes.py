"""Exit codes that both the process and its commands give."""

INTERRUPTED = 130
