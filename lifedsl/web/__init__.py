"""The workbench: a page on which a spec is edited, painted and run.

The spec's text is the only model. The page, in `static/`, turns every action into a request for an edit of that text,
which `changes.py` makes. The page talks to a `session.py` over one socket, which `server.py` guards. A session checks
the text in a worker, by `preview.py`, and reads and writes files through `folder.py`. The searches belong to the
server, in `searches.py`.
"""
