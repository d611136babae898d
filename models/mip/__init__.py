"""The disjunctive big-M model in Pyomo, solved by HiGHS."""
