"""The local page: a thin door to the workspace, for people who do not use a terminal."""
