"""Running solvers on an instance: the functions behind the commands."""
