"""One reader for every table of numbers, whatever device or person wrote it.

Text goes through ``encoding``, ``dialect``, ``layout``, ``header``, ``devices`` and ``body`` to become a
``Table``. Arrays become one directly. ``ecg`` and ``intervals`` then work out what its columns mean.
"""
