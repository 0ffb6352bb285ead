"""Walling in a hand-in with bubblewrap, on Linux.

``view`` lists the files that a kernel may see. ``sandbox`` has bubblewrap build a new, empty sandbox around them for
each kernel. A Python started in there would spend longer on its imports than on the notebook, so ``nursery`` does
them once, and forks a process that steps into the sandbox and gives up every privilege before it becomes a kernel.
"""
