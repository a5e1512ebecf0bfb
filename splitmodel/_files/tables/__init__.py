"""Tables: delimited text, workbooks and data frames.

An instance is read in five steps:

1. Bytes to ``cells``: ``delimited`` and ``workbook_reading`` give sheets.
2. Cells to roles: ``header`` and ``table`` find the columns, ``headings`` reads their
   titles, and ``meanings``, ``time_columns``, ``wide`` and ``columns`` settle their
   roles. ``sheets`` says which table is which. ``totals`` drops sums, and ``routings``,
   ``setup_matrices`` and ``machine_hours`` refuse other problems.
3. Rows to jobs: ``order_lines`` names them, and ``joining`` joins the sheets, with
   ``product_times`` and ``matching``.
4. Cells to ``records``, with ``numbers``, ``units`` and ``dates``.
5. Records to an instance: ``instance_reading``, with ``quantities``, ``real_time``,
   ``shifts``, ``setups`` and ``orders``, which rest on ``names`` and ``merging``.

A new heading is a word in ``roles.ROLES``.
"""
