"""The work of each benchmark without irfsim: plain loops, and other packages."""
