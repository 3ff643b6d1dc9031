"""A repository's translations in all its languages, kept from release to release. See docs/project.md."""
