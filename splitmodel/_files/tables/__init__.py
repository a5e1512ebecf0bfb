"""Tables: delimited text, workbooks and data frames.

Each source becomes a ``Grid`` of cells, and each grid a ``Table`` with a header. An
instance is assembled from the ``Entries`` of its tables' columns.
"""
