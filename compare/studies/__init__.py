"""Studies: many seeded runs, saved as they finish, and the statistics on them. `running.study` is the way in."""
