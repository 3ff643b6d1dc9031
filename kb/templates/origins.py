"""What a list of templates can be narrowed to. The command line reads this without loading a base's code."""

ORIGINS = ("learned", "refined", "taught", "written", "starter", "disabled")
