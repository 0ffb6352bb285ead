"""Reading files.

``registry`` picks a reader from ``formats``, which hands back ``channels``, or a table whose meaning ``tables``
works out. ``as_asked`` makes intervals of that or, through ``to_recording``, an ECG of one of its ``leads``.
Every reader keeps to ``limits`` and ``privacy``, and one of text enters its lines in a ``ledger``.
"""
