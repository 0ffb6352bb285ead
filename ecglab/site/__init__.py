"""The course as a static website: a book, JupyterLite, and a link for each lecture moment.

``building.build_site`` is the way in. docs/site.md has the layout.
"""
