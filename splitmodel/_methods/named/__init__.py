"""The built-in methods, one a file: ``lst_strong.py`` is the method ``lst-strong``.

Each file defines ``method``, which takes the method's parameters as keywords and
returns a ``Method``. The first line of the file's docstring describes it to users.
"""
