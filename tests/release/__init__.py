"""What commit 5fdef6a released. These tests use public names only, pass on that commit, and never change."""
