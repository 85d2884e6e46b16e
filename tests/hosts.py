"""Stand-ins for a published site, and for what Colab does to a notebook."""

import contextlib
import copy
import functools
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer


@contextlib.contextmanager
def served(folder, headers=()):
    """Serve a folder on loopback. Yield its address, and the list of the paths asked for."""
    asked = []

    class Handler(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

        def end_headers(self):
            for name, value in headers:
                self.send_header(name, value)
            super().end_headers()

        def do_GET(self):
            asked.append(self.path)
            super().do_GET()

    handler = functools.partial(Handler, directory=folder)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        thread = threading.Thread(target=server.serve_forever, args=[0.02])
        thread.start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/", asked
        finally:
            server.shutdown()
            thread.join()


def through_colab(notebook, keep_metadata=True):
    """The notebook in format 4.0, with new ids in the cells' metadata."""
    notebook = copy.deepcopy(notebook) | {"nbformat_minor": 0}
    for number, cell in enumerate(notebook["cells"]):
        cell.pop("id", None)
        cell["metadata"] = (cell["metadata"] if keep_metadata else {}) | {"id": f"Xq3{number:09}"}
    kept = notebook["metadata"] if keep_metadata else {}
    return notebook | {"metadata": kept | {"colab": {"provenance": []}}}
