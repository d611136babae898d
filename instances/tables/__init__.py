"""The one reader of tables, for instances, machine tables and results.

A file (`source`) is cut into cells (`grids`). The rows that could be its header (`title_rows`, or `named_columns`) are
held against a layout (`columns`, `titles`), and `headers` takes the best. The rows below it (`data_rows`) are turned
into the long form (`wide`), which gives a `table` of labels and numbers.
"""
