"""What a template is, and how its notation is read, printed and described."""
