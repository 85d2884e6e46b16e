"""An upload button that holds its files in the same form under ipywidgets 7 and 8."""

from datetime import UTC, datetime
from typing import Any

import ipywidgets as widgets
import traitlets
from traitlets.utils.bunch import Bunch


class _Upload7(widgets.FileUpload):  # type: ignore[misc]
    """Version 7 keeps a dictionary of the files by name. This keeps a tuple, as version 8 does."""

    value = traitlets.Tuple(read_only=True)

    @traitlets.observe("_counter")
    def on_incr_counter(self, _change: Any) -> None:
        """Replace version 7's method of this name, which runs when the browser sends files."""
        files = [
            Bunch(
                name=about["name"],
                type=about["type"],
                size=about["size"],
                last_modified=datetime.fromtimestamp(about["lastModified"] / 1000, UTC),
                content=memoryview(content),
            )
            for about, content in zip(self.metadata, self.data, strict=True)
        ]
        self.set_trait("value", tuple(files))


def file_upload() -> Any:
    """A ``FileUpload`` whose ``value`` is a tuple of files."""
    return _Upload7() if widgets.__version__.startswith("7.") else widgets.FileUpload()
