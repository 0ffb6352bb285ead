"""PhysioNet: ``databases`` knows the names of records, ``cache`` finds them, and ``download`` gets them."""

from ecglab.sources.physionet.cache import cache_folder, fetch, fetch_annotations, is_available, is_record
from ecglab.sources.physionet.databases import DATABASES

__all__ = ["DATABASES", "cache_folder", "fetch", "fetch_annotations", "is_available", "is_record"]
