"""Variants and games that are written in Python, made ready for the compiled part.

`plugin` joins the other modules into the one object that the compiled part talks to.

- `files` finds the classes in a plug-in file.
- `recipe` makes objects from a class or an instance.
- `description` turns a class into plain data, and `names` checks what it is called.
- `fingerprint`, `snapshot` and `outside` tell whether its runs can be trusted.
- `sources` finds the files that a results folder keeps of it.
- `travel` and `workers` take it to other processes.
"""
