"""Reading files.

``registry`` picks a reader from ``formats``, which hands back ``channels``, or a table whose meaning ``tables``
works out. ``to_recording`` then reads one of the ``leads``.
"""
