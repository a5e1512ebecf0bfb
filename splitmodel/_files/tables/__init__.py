"""Tables: delimited text, workbooks and data frames.

An instance is read in four steps:

1. Bytes to ``cells``: ``delimited`` and ``workbook_reading`` give sheets.
2. Cells to ``roles``: ``table`` finds the header, and ``columns`` each column's role.
3. Roles to ``records``: ``numbers`` parses the cells of the ``sheets`` that count.
4. Records to an instance: ``instance_reading``, with ``names`` and ``merging``.

A new kind of column is a row of ``roles.ROLES``. The first three steps follow from it.
"""
